"""The Morse cursor and keyboard."""
