"""Steering help, the guard and the ramp: a requested velocity in, a safe one out."""
