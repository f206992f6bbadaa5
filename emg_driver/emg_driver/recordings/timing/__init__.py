"""When each row was taken: the rate, and the gaps that stamps and counters show."""
