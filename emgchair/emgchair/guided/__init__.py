"""The guided calibration round, as the page and the terminal both give it."""
