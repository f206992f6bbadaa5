"""From triggers and patterns to commands: the logic table."""
