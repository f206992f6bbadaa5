"""Tells the user what was done with their input, where that is no error."""

import sys


def tell(notice: str) -> None:
    print(f"emgchair: {notice}", file=sys.stderr)
