"""A synthetic person who never blinks, for tests of wiring: a blink can hide a wink.

Run as a module, it is the command line, with that person as its `synthetic` source.
"""

import sys
from dataclasses import replace
from unittest.mock import patch


def no_blinks():
    """A context manager. Each `Person` made inside it keeps their eyes open."""
    from emg_driver.synthetic import body, person

    def make_body(seed, take):
        return replace(body.make_body(seed, take), blink_interval_s=1e9)

    return patch.object(person, "make_body", make_body)


if __name__ == "__main__":
    from emgchair.cli import main

    with no_blinks():
        sys.exit(main())
