"""Transient triggers, steady features and wavelet features."""
