"""What the tests and the benchmarks share. `make setup` installs it; no wheel holds it."""
