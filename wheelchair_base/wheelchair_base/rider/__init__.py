"""The synthetic rider, who steers a simulated chair with the synthetic face."""
