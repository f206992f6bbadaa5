"""What a column's heading says about it."""

import re
from functools import lru_cache

from emg_driver.recordings.channels import Channel, is_electrode, microvolts_per

_TIME_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("ms", "msec", "millis", "millisecond", "milliseconds"), "ms"),
    **dict.fromkeys(("us", "\N{GREEK SMALL LETTER MU}s", "usec", "micros", "microseconds"), "us"),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanoseconds"), "ns"),
}
_UNIT_SUFFIX = re.compile(r"(.*\S)(?: ?[(\[]+ ?([^()\[\]]*?) ?[)\]]+|[ _/]+(\w\w+))")
_TIME = re.compile(
    r"\b(times?|(date|unix|lsl)time|(time)?stamps?|date|clock|elapsed)\b|^(t|ts)\b(?! \d)"
)
_COUNTER = re.compile(
    r"^(sample|samples|frame|row|n|no|nr|i)$|\b(index|idx|counter|n ?seq|seq|sequence)\b"
    r"|^(sample|frame|packet|package|row) ?(num|number|no|nr|id|count)$"
)
_OTHERS = {
    what: re.compile(rf"\b({words})\b")
    for what, words in {
        "a marker or a label": "markers?|events?|labels?|class|triggers?|trig|stim|stimulus"
        "|annotations?|notes?|comments?|epoch|id|subject|session|trial|gesture|target|sync"
        "|condition|state|flags?|button",
        "a motion sensor": "(acc|accel|accelerometer|acceleration|gyr|gyro|gyroscope|mag"
        "|magnetometer)[xyz]?|imu|mot|quaternion|yaw|pitch|roll",
        "a quality score or a status": "battery|batt|status|quality|cq|eq|hsi|valid|validation"
        "|interpolated|impedance|resistance|rssi|buffer|head ?band ?on|contact",
        "another input": "aux|unnamed|other|not used|ppg|temperature",
    }.items()
}


def is_unit(cell: str) -> bool:
    unit = cell.strip("()[] ")
    return unit.casefold() in (*_TIME_UNITS, "counts", "a.u.") or microvolts_per(unit) is not None


def is_time_heading(heading: str) -> bool:
    words = _words(heading)
    return bool(_TIME.search(words)) or words in _TIME_UNITS.keys() - {"s"}


def is_counter_heading(heading: str) -> bool:
    return heading == "#" or bool(_COUNTER.search(_words(heading)))


def described_channel(position: int, label: str, unit: str) -> Channel:
    """Return a channel of a stream that says what each is. Its label may be empty."""
    reason = what_else(label)
    return Channel(label, position, microvolts_per(unit) or 1.0, label, not reason, reason)


@lru_cache(maxsize=1024)
def what_else(heading: str) -> str:
    """Return what a heading names, if that is no signal."""
    if is_counter_heading(heading) and not is_time_heading(heading):
        return "a counter"
    words = f"{_words(heading)} {heading.casefold()}"
    named = (what for what, pattern in _OTHERS.items() if pattern.search(words))
    return next(named, "a clock" * is_time_heading(heading))


def is_channel_heading(heading: str) -> bool:
    """Say whether this can only be a signal, whatever is or is not under it."""
    name = name_and_scale(heading)[0]
    return is_electrode(name) or bool(re.fullmatch(r"(ch|channel|e[emox]g) ?\d*", _words(name)))


def time_unit(heading: str) -> str | None:
    return next((_TIME_UNITS[w] for w in _words(heading).split() if w in _TIME_UNITS), None)


def name_and_scale(heading: str) -> tuple[str, float]:
    """Split "EMG (mV)" into "EMG" and the microvolts in its unit."""
    found = _UNIT_SUFFIX.fullmatch(" ".join(heading[:200].split()))
    scale = microvolts_per(found[2] or found[3] or "") if found else None
    return (found[1], scale) if found and scale else (heading, 1.0)


@lru_cache(maxsize=1024)
def _words(heading: str) -> str:
    """Turn "MarkerIndex", "marker_index" and "Marker0" into lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))
