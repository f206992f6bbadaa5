"""Checks the extras, each in a process of its own: a native library can abort as it loads."""

import subprocess
import sys
from collections.abc import Iterator

from emg_common.errors import UserError
from emg_driver.sources.extras import EXTRAS, load_extra
from emgchair.checkup.finding import Finding, Level

_LOAD_S = 20.0


def check_extras() -> Iterator[Finding]:
    for extra in EXTRAS:
        command = [sys.executable, "-P", "-m", __name__, extra]
        try:
            result = subprocess.run(command, capture_output=True, text=True, timeout=_LOAD_S)
        except subprocess.TimeoutExpired:
            yield Finding(Level.NOTE, "extra", f"the {extra} extra hangs as it loads")
            continue
        text = result.stdout.strip() or f"the {extra} extra crashes as it loads"
        yield Finding(Level.NOTE if result.returncode else Level.OK, "extra", text)


def _describe(extra: str) -> int:
    try:
        load_extra(extra)
    except UserError as error:
        print(error)
        return 2
    if extra == "audio":
        from emg_driver.sources.sound_card import input_names

        print(f"audio loads; inputs: {'; '.join(input_names()) or 'none'}")
    else:
        print(f"{extra} loads")
    return 0


if __name__ == "__main__":
    sys.exit(_describe(sys.argv[1]))
