"""Decoding recordings offline, and scoring what comes out."""
