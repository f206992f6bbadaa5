"""The logic table, the drive state and the safety supervisor."""
