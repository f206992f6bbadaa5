"""What the profile of every method has in common: a JSON object with a version and a method."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal

import msgspec

from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.spelling import SURELY, nearest
from emg_common.stored import read_stored, require, stored_fields
from emg_driver.recordings import ReadOptions

FORMAT_VERSION = 1
#: 1 if a profile's channels have the names that release 0.1.0 gave to a file's columns.
Naming = Literal[1, 2]
DEMO = "demo"
_DEMO_PATH = Path(__file__).with_name("demo_profile.json")
_RATE_TOLERANCE = 0.05


def read_content(source: str | Path) -> str | bytes:
    """Return a profile file's content, or that of the profile in a bag. "demo" is shipped."""
    path = _DEMO_PATH if source == DEMO else Path(source)
    if path.is_dir():
        from emg_driver.recordings.bags.recording import (  # slow to import
            is_bag_folder,
            recorded_profile,
        )

        if is_bag_folder(path):
            return recorded_profile(path)
    try:
        return read_stored(path)
    except OSError as error:
        raise UserError(f"cannot read the profile {source}: {error.strerror}") from error


@contextmanager
def profile_fields(content: str | bytes, name: str | Path) -> Iterator[dict[str, Any]]:
    """Give the fields, which have a method and a naming. A `ValueError` within is damage."""
    with stored_fields(content, f"the profile {name}", FORMAT_VERSION) as data:
        require(isinstance(data.get("method"), str), "it names no method")
        yield {"naming": 1} | data  # release 0.1.0 wrote none


def check_keys(data: Mapping[str, Any], made: Any, name: str | Path) -> None:
    """Refuse a misspelt key. One that is like none, such as a user's note, gets a notice."""
    known = [each.name for each in fields(made)]
    for key in data.keys() - known:
        if meant := nearest(key, known, SURELY):
            raise ValueError(f"it has no field {key!r}; did you mean {meant}?")
        tell(f"{key!r} in the profile {name} has no effect")


def options_for(profile: Any, options: ReadOptions) -> ReadOptions:
    """Return the options with which a file's columns have the names that `profile` knows."""
    return replace(options, former_channels=profile.channels if profile.naming == 1 else ())


def method_of(source: str | Path) -> str:
    with profile_fields(read_content(source), source) as data:
        return str(data["method"])


def to_text(profile: object, array_to_list: Callable[[Any], Any]) -> str:
    """Return JSON with a line for each field, down to the second level."""

    def lines(data: Mapping[str, Any], indent: str) -> str:
        rows = [
            f"{indent}  {json.dumps(key)}: "
            + (
                lines(value, indent + "  ")
                if isinstance(value, dict) and value and not indent
                else json.dumps(value, allow_nan=False)
            )
            for key, value in data.items()
            if value is not None and (key, value) != ("naming", 1)
        ]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"

    body = msgspec.to_builtins(profile, enc_hook=array_to_list)
    return lines({"format_version": FORMAT_VERSION, **body}, "") + "\n"


def same_rate(first_hz: float, second_hz: float) -> bool:
    """Say whether two measured rates could come from the same setting of a board."""
    return abs(first_hz - second_hz) <= _RATE_TOLERANCE * first_hz


def check_rate(made_hz: float, signal_hz: float) -> None:
    if not same_rate(made_hz, signal_hz):
        raise UserError(
            f"the profile is for another montage: it was made at {made_hz:.0f} Hz, "
            f"and the signal has {signal_hz:.0f} Hz"
        )
