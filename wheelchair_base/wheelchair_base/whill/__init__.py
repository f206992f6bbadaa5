"""The driver of the WHILL Model CR and CR2."""
