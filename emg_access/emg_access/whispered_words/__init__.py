"""Whispered words."""
