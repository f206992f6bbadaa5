"""What the profile of every method has in common: a JSON object with a version and a method."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.spelling import SURELY, nearest
from emg_driver.recordings import ReadOptions

FORMAT_VERSION = 1
#: How the columns of files are named. A profile without the field is from release 0.1.0.
_NAMING = 2
DEMO = "demo"
_DEMO_PATH = Path(__file__).with_name("demo_profile.json")
_LARGEST_BYTES = 64 * 2**20
_RATE_TOLERANCE = 0.05


def read_text(source: str | Path) -> str:
    """Return the text of a profile file, or of the profile in a bag. "demo" is the shipped one."""
    path = _DEMO_PATH if source == DEMO else Path(source)
    if path.is_dir():
        from emg_driver.recordings.bags.recording import (  # slow to import
            is_bag_folder,
            recorded_profile,
        )

        if is_bag_folder(path):
            return recorded_profile(path)
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
        if len(content) > _LARGEST_BYTES:
            raise UserError(f"{source} is not a profile: it is far too large")
        return content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except OSError as error:
        raise UserError(f"cannot read the profile {source}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise UserError(f"the profile {source} is damaged: it is not text") from error


def parse(text: str, name: str, method: str | None = None) -> dict[str, Any]:
    """Return the checked object. With `method`, refuse a profile of any other method."""
    if not text.strip():
        raise UserError(f"the profile {name} is empty")
    with reporting_damage(name):
        data = json.loads(text, object_pairs_hook=_each_once)
        if not isinstance(data, dict):
            raise ValueError("it is not a JSON object")
        version, found = data["format_version"], data["method"]
        if type(version) is not int or version < 1 or not isinstance(found, str):
            raise ValueError("its format_version or method is not valid")
    if version > FORMAT_VERSION:
        raise UserError(
            f"the profile {name} has format version {version}, and this emgchair reads up to "
            f"{FORMAT_VERSION}: upgrade emgchair, or calibrate again"
        )
    if method is not None and found != method:
        raise UserError(f"the profile {name} is for the {found} method, not for {method}")
    return data


def _each_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise ValueError(f"it gives {key!r} more than once; keep one")
    return dict(pairs)


def _check_keys(data: Mapping[str, Any], known: Collection[str], name: str) -> None:
    """Refuse a misspelt key. One that is like none, such as a user's note, gets a notice."""
    for key in data.keys() - {"format_version", "method", *known}:
        if meant := nearest(key, known, SURELY):
            raise ValueError(f"it has no field {key!r}; did you mean {meant}?")
        tell(f"{key!r} in the profile {name} has no effect")


def _naming(data: Mapping[str, Any]) -> int:
    if (naming := data.get("naming", 1)) not in (1, _NAMING) or type(naming) is not int:
        raise ValueError(f"its naming must be 1 or {_NAMING}")
    return naming


def options_for(profile: Any, options: ReadOptions) -> ReadOptions:
    """Return the options with which a file's columns have the names that `profile` knows."""
    return replace(options, former_channels=profile.channels if profile.naming == 1 else ())


def method_of(source: str | Path) -> str:
    return str(parse(read_text(source), str(source))["method"])


@contextmanager
def reporting_damage(name: str) -> Iterator[None]:
    """Turn the errors of reading a malformed object into one `UserError`."""
    try:
        yield
    except KeyError as error:
        raise UserError(f"the profile {name} is damaged: it lacks {error}") from error
    except (TypeError, ValueError, IndexError, OverflowError, RecursionError) as error:
        raise UserError(f"the profile {name} is damaged: {error}") from error


def to_text(method: str, body: Mapping[str, Any]) -> str:
    """Return JSON with a line for each field, down to the second level."""

    def lines(data: Mapping[str, Any], indent: str) -> str:
        fields = [
            f"{indent}  {json.dumps(key)}: "
            + (
                lines(value, indent + "  ")
                if isinstance(value, dict) and value and not indent
                else json.dumps(value, allow_nan=False)
            )
            for key, value in data.items()
        ]
        return "{\n" + ",\n".join(fields) + f"\n{indent}}}"

    return lines({"format_version": FORMAT_VERSION, "method": method, **body}, "") + "\n"


def same_rate(first_hz: float, second_hz: float) -> bool:
    """Say whether two measured rates could come from the same setting of a board."""
    return abs(first_hz - second_hz) <= _RATE_TOLERANCE * first_hz


def _check_rate(made_hz: float, signal_hz: float) -> None:
    if not same_rate(made_hz, signal_hz):
        raise UserError(
            f"the profile is for another montage: it was made at {made_hz:.0f} Hz, "
            f"and the signal has {signal_hz:.0f} Hz"
        )
