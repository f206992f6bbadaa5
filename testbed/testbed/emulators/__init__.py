"""Devices on real ptys."""
