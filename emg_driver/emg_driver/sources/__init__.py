"""Live signal sources."""
