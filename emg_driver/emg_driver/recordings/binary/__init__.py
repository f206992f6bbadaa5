"""The binary formats, each read by its own library."""
