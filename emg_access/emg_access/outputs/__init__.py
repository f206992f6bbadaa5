"""What an access method works: a key, the mouse, or a relay."""
