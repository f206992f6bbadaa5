"""What is around the chair, and whether a motion stays clear of it."""
