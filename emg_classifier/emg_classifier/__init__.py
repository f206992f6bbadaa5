"""Models, calibration and the profile file."""
