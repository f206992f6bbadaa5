"""The supervisor, which alone decides the chair's velocity, and its parts."""
