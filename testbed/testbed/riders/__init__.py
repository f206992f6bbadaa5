"""Riders for the simulator, in simulated time."""
