"""Reads a stored JSON file into dataclasses, whose annotations say what is valid."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_origin

import msgspec
import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError

T = TypeVar("T")

_LARGEST_BYTES = 64 * 2**20
#: Products of such numbers cannot overflow.
LARGEST = 1e15
Number = Annotated[float, msgspec.Meta(ge=-LARGEST, le=LARGEST)]
NotNegative = Annotated[float, msgspec.Meta(ge=0, le=LARGEST)]
#: In volts or in counts, a power can be very small or very large.
Positive = Annotated[float, msgspec.Meta(gt=0, le=LARGEST**2)]
Share = Annotated[float, msgspec.Meta(ge=0, le=1)]
_WORDS = {
    "float": "a number",
    "int": "a whole number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "named fields",
    "null": "null",
}


def read_stored(path: Path) -> bytes:
    """Return no more than `stored_fields` needs to refuse a huge file."""
    with path.open("rb") as file:
        return file.read(_LARGEST_BYTES + 1)


@contextmanager
def stored_fields(
    content: str | bytes, name: str, newest_version: int, cure: str = ""
) -> Iterator[dict[str, Any]]:
    """Give a JSON object's fields, less its version. A `ValueError` within is told as damage."""
    try:
        require(len(content) <= _LARGEST_BYTES, "it is far too large")
        require(bool(content.strip()), "it is empty")
        data = json.loads(content, object_pairs_hook=_each_once)
        require(isinstance(data, dict), "it is not a JSON object")
        version = data.pop("format_version", None)
        require(type(version) is int and version > 0, "it has no valid format_version")
        if version > newest_version:
            raise UserError(f"{name} has the newer format {version}; upgrade emgchair to read it")
        yield data
    except (ValueError, RecursionError) as error:
        causes = {RecursionError: "it is nested too deeply", UnicodeDecodeError: "it is not text"}
        cause = causes.get(type(error), error)
        raise UserError(f"{name} is damaged: {cause}{cure and f'; {cure}'}") from error


def _each_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        require(count == 1, f"it gives {key!r} more than once")
    return dict(pairs)


def convert(data: object, kind: type[T]) -> T:
    """Raise `ValueError`, naming the field and the cause, unless `data` makes a `kind`."""
    try:
        return msgspec.convert(data, kind, dec_hook=_convert_other)
    except msgspec.ValidationError as error:
        cause, _, field = str(error).partition(" - at `$")
        cause = cause.replace("Object missing required field", "it lacks")
        cause = re.sub(r"`(\w+)[^`]*`", lambda found: _WORDS.get(found[1], repr(found[1])), cause)
        where = f"in {field.strip('.`')}, " if field else ""
        raise ValueError(where + cause[0].lower() + cause[1:]) from None


def _convert_other(kind: Any, value: object) -> object:
    """Make an array, or a class with a `from_stored`. What is made already is left as it is."""
    if (get_origin(kind) or kind) is not np.ndarray:
        return value if isinstance(value, kind) else kind.from_stored(value)
    try:
        array = np.array(value)
    except ValueError:
        raise ValueError("its rows differ in length") from None
    numeric = array.ndim > 0 and array.dtype.kind in "if"
    require(numeric and bool(np.isfinite(array).all()), "expected a list of finite numbers")
    return array.astype(np.float64)


def check_array(
    name: str, array: FloatArray, shape: tuple[int, ...], low: float, high: float = LARGEST
) -> None:
    require(array.shape == shape, f"{name} must hold {' by '.join(map(str, shape))} numbers")
    inside = (array >= low) & (array <= high)
    require(bool(inside.all()), f"{name} must lie between {low:g} and {high:g}")


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise ValueError(cause)
