"""Naming a recording's channels, and picking those that the user asked for."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.options import ReadOptions

MAX_CHANNELS = 256
MUSE = ("TP9", "AF7", "AF8", "TP10")

_MICROVOLTS_PER_UNIT = {
    **dict.fromkeys(("v", "volt", "volts"), 1e6),
    **dict.fromkeys(("mv", "millivolt", "millivolts"), 1e3),
    **dict.fromkeys(("uv", "\N{GREEK SMALL LETTER MU}v", "microvolt", "microvolts"), 1.0),
    "nv": 1e-3,
}
_ELECTRODE = re.compile(r"(fp|af|f|ft|fc|t|c|tp|cp|p|po|o)(z|[1-9]|10)", re.IGNORECASE)


class Channel(NamedTuple):
    name: str
    #: Where the reader finds it: a column, or a signal's number.
    position: int
    #: Multiplies the file's values.
    scale: float = 1.0
    #: What the file calls it, if that is not `name`.
    label: str = ""
    #: False for what is read only when asked for by name, such as an auxiliary input.
    is_signal: bool = True
    #: What it is instead, if its heading does not say.
    reason: str = ""
    #: Its name in release 0.1.0, if that was another.
    former: str = ""


class Selection:
    """The channels that are read, of those that a file or a device offers."""

    def __init__(self, chosen: Sequence[Channel], left_out: dict[str, str]) -> None:
        self.names = tuple(channel.name for channel in chosen)
        self.positions = [channel.position for channel in chosen]
        self.scales = np.array([channel.scale for channel in chosen])
        #: The other channels, and what is known of why each is not read.
        self.left_out = left_out

    @np.errstate(all="ignore")
    def take(self, values: FloatArray) -> FloatArray:
        """Return the chosen columns of `values`, scaled."""
        return values[:, self.positions] * self.scales


def channel_key(name: str) -> str:
    """Return what is left of a name when letter case and spacing do not count."""
    return re.sub(r"[\s_-]+", "", name).casefold()


def find_columns(wanted: Sequence[str], channels: Sequence[str]) -> list[int]:
    """Return where each wanted channel is: under its very name, or else under one like it."""
    places = {channel_key(name): place for place, name in enumerate(channels)}
    if absent := [name for name in wanted if channel_key(name) not in places]:
        raise UserError(
            f"the profile is for another montage: it needs {', '.join(absent)}, "
            f"and the signal has {', '.join(channels)}"
        )
    return [channels.index(n) if n in channels else places[channel_key(n)] for n in wanted]


def microvolts_per(unit: str) -> float | None:
    """Return the size of a unit of voltage, or None for any other text."""
    return _MICROVOLTS_PER_UNIT.get(unit.strip().casefold())


def is_electrode(name: str) -> bool:
    """Say whether this is a place in the 10-20 system, such as AF7."""
    return bool(_ELECTRODE.fullmatch(name))


def tidy_name(name: str) -> str:
    """Drop stray spacing and control characters, and spell a 10-20 electrode the usual way."""
    name = "".join(filter(str.isprintable, " ".join(name.split())))
    if is_electrode(name):
        return name.upper().replace("FP", "Fp").replace("Z", "z")
    return name


def numbered_channels(count: int) -> list[Channel]:
    return [Channel(f"ch{position + 1}", position) for position in range(count)]


def choose_channels(offered: Sequence[Channel], options: ReadOptions) -> Selection:
    """Take the channels that the options name, in the order asked, or else every signal."""
    offered = _named_apart(_as_formerly(offered, set(map(channel_key, options.former_channels))))
    if options.channels is None:
        chosen = [channel for channel in offered if channel.is_signal]
    else:
        chosen = [_find(offered, name) for name in options.channels]
    if not chosen:
        others = ", ".join(channel.name for channel in offered)
        hint = f"; --channels can pick from {others}" if others else ""
        raise UserError(f"it has no signal channel{hint}")
    if len(chosen) > MAX_CHANNELS:
        raise UserError(
            f"it has {len(chosen)} channels and the limit is {MAX_CHANNELS}; "
            "pick some with --channels"
        )
    if len(set(chosen)) < len(chosen):
        raise UserError("--channels names the same channel twice")
    left_out = {
        c.name: "not asked for" if c.is_signal else c.reason for c in offered if c not in chosen
    }
    return Selection(chosen, left_out)


def _as_formerly(channels: Sequence[Channel], needed: set[str]) -> Sequence[Channel]:
    """Use the former names, if an old profile that needs these can have been made with them."""
    former = _named_apart([each._replace(name=each.former or each.name) for each in channels])
    if not needed or not needed <= {channel_key(each.name) for each in former}:
        return channels
    return [c._replace(is_signal=c.is_signal or channel_key(c.name) in needed) for c in former]


def _named_apart(channels: Sequence[Channel]) -> list[Channel]:
    """Give the second "EMG" the name "EMG#2"."""
    seen: Counter[str] = Counter()
    result: list[Channel] = []
    for channel in channels:
        name = tidy_name(channel.name) or f"ch{len(result) + 1}"
        key = channel_key(name)
        seen[key] += 1
        result.append(channel._replace(name=f"{name}#{seen[key]}" if seen[key] > 1 else name))
    return result


def _find(offered: Sequence[Channel], name: str) -> Channel:
    for channel in offered:
        if channel_key(name) in (channel_key(channel.name), channel_key(channel.label) or None):
            return channel
    signals = [channel for channel in offered if channel.is_signal]
    if name.isdecimal() and 1 <= float(name) <= len(signals):
        return signals[int(name) - 1]
    names = ", ".join(channel.name for channel in signals or offered)
    raise UserError(f"it has no channel {name!r}; its channels are {names}")
