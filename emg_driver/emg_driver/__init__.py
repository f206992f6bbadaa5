"""Signal sources, the Cyberlink-style front end and signal quality."""
