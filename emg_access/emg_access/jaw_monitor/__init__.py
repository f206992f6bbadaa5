"""The jaw monitor, its log and its night report."""
