"""Driving with one switch."""
