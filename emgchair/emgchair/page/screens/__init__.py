"""A module for each screen. They share the desk, and know nothing of each other."""
