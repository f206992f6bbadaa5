"""The text layouts of amplifier makers' programs, each known by its own marks."""

import json
import re
from dataclasses import replace

import numpy as np

from emg_common.errors import UserError
from emg_driver.recordings.base import library_errors
from emg_driver.recordings.channels import MUSE, Channel, is_electrode
from emg_driver.recordings.options import ReadOptions
from emg_driver.recordings.text.columns import Columns, pick_time_column, plain_columns
from emg_driver.recordings.text.table import Table
from emg_driver.recordings.timing.counter import packet_step
from emg_driver.recordings.timing.rate import measure_rate

_STATED_RATE = re.compile(
    r"\bsampl(?:(?:e|ing)[ _]?(?:rate|frequency)(?:[ _(\[]{1,2}hz)?\W{1,4}|ing: ?)"
    r"(?:.{0,80}?eeg_)?"
    r"(\d+(?:\.\d+|,\d{1,2}(?= ?k?hz))?) ?(khz)?",
    re.IGNORECASE,
)
#: A BrainFlow file does not name its board, but its number of columns tells the channels.
_BRAINFLOW_CHANNELS = {24: 8, 32: 16, 15: 4, 25: 4, 8: 4}
_MUSE_WIDTHS, _MUSE_PACKET, _MUSE_HZ = (7, 8), 12, 256.0
_ATHENA_WIDTH = 11
_UNIX_TIME = (1e9, 4e12)  # this century, in seconds or in milliseconds


def find_columns(table: Table, options: ReadOptions) -> Columns:
    """Return the columns by the first layout that fits, or else by their headings."""
    layouts = (_openbci_gui, _opensignals, _prefixed, _brainflow)
    columns = next(filter(None, (layout(table) for layout in layouts)), None)
    columns = columns or plain_columns(table)
    if table.was_numbered:
        columns = _with_former_numbers(table, columns)
    time = pick_time_column(table, options.time_column, columns.time)
    return replace(
        columns,
        channels=[channel for channel in columns.channels if channel.position != time],
        time=time,
        rate_hz=columns.rate_hz or _stated_rate_hz(table),
    )


def _with_former_numbers(table: Table, columns: Columns) -> Columns:
    bare = plain_columns(replace(table, headings=[""] * table.width))
    names = {channel.position: channel.former for channel in bare.channels}
    channels = [c._replace(former=names.get(c.position, c.former)) for c in columns.channels]
    return replace(columns, channels=channels)


def _stated_rate_hz(table: Table) -> float | None:
    found = _STATED_RATE.search("\n".join(table.preamble))
    return float(found[1].replace(",", ".")) * (1000 if found[2] else 1) if found else None


def _openbci_gui(table: Table) -> Columns | None:
    """A counter, the channels, three accelerometer axes, and then whatever that version saves."""
    notes = "\n".join(table.preamble)
    count = sum(bool(re.match(r"exg\W*channel", name, re.I)) for name in table.headings)
    if not count:
        if any(table.headings) or not re.search(r"% ?(OpenBCI|OBCI)", notes, re.I):
            return None
        values = [i for i in table.filled if not table.holds_clock(i) and not _is_unix(table, i)]
        stated = re.search(r"number of channels\W+(\d{1,3})", notes, re.I)
        count = (
            int(stated[1]) if stated else max(n for n in (0, 4, 8, 16) if n < len(values) or not n)
        )
        if count >= len(values):
            raise UserError(f"its header promises {count} channels, but its rows hold fewer")
        times = [i for i in reversed(table.filled) if i not in values]
        labels = [f"EXG Channel {i}" for i in range(count)]
        return _numbered(table, labels, times[0] if times else None)
    if not re.match(r"exg\W*channel", "".join(table.headings[1:2]), re.I):
        return None
    return _numbered(table, table.headings[1 : count + 1], plain_columns(table).time)


def _brainflow(table: Table) -> Columns | None:
    """No header: a counter, the channels, other sensors, the Unix time and a marker."""
    # The marker column may be empty or gone, and a user may have added labels after it.
    times = [i for i in table.filled[-4:] if i >= 2 and _is_unix(table, i)]
    if any(table.headings) or not times or not all(each.is_integer() for each in table.numbers(0)):
        return None
    time = times[-1]
    width, steps = time + 2, np.diff(table.values([0])[:, 0])
    is_muse = width in _MUSE_WIDTHS and packet_step(steps) == 1 / _MUSE_PACKET
    is_muse |= width == _ATHENA_WIDTH and _ticks_at(table, time, _MUSE_HZ)
    whole = table.filled[-1] + 1 == width or (table.filled[-1] == time and width > 9)
    if not is_muse and (width not in _BRAINFLOW_CHANNELS or (width == 8 and not whole)):
        return _unknown_board(table) if table.filled[-1] + 1 == width else None
    columns = _numbered(table, [""] * (len(MUSE) if is_muse else _BRAINFLOW_CHANNELS[width]), time)
    if not whole:  # release 0.1.0 did not know it then
        columns = _with_former_numbers(table, columns)
    if not is_muse:
        return columns
    named = [
        channel._replace(
            name=name,
            label=channel.name,
            former=channel.former or (channel.name if width == 8 else f"column{number}"),
        )
        for number, (name, channel) in enumerate(zip(MUSE, columns.channels, strict=False), 2)
    ]
    return replace(columns, channels=named + columns.channels[len(named) :], rate_hz=_MUSE_HZ)


def _unknown_board(table: Table) -> Columns:
    """Its signals are told by what they hold. They can be asked for by their columns, too."""
    columns = plain_columns(table)
    names = {channel.position: f"column{channel.position + 1}" for channel in columns.channels}
    channels = [
        c._replace(label=names[c.position], former=names[c.position]) for c in columns.channels
    ]
    return replace(columns, channels=channels)


def _ticks_at(table: Table, time: int, rate_hz: float) -> bool:
    stamps_s = table.values([time])[:, 0]
    return measure_rate(stamps_s[np.isfinite(stamps_s)]) == rate_hz


def _numbered(table: Table, labels: list[str], time: int | None) -> Columns:
    """Name the channels after the counter as the board's pins are numbered, from 1."""
    channels = [Channel(f"ch{i}", i, label=label) for i, label in enumerate(labels, 1)]
    channels += [
        Channel(table.headings[i] or f"column{i + 1}", i, is_signal=False)
        for i in table.filled
        if i > len(labels) and not table.holds_clock(i)
    ]
    return Columns(channels, time, counter=0)


def _is_unix(table: Table, column: int) -> bool:
    values = table.numbers(column)
    return 2 * sum(_UNIX_TIME[0] < value < _UNIX_TIME[1] for value in values) > len(values)


def _opensignals(table: Table) -> Columns | None:
    """A line of JSON describes each device's columns. The devices' columns follow each other."""
    if not any("opensignals" in line.lower() for line in table.preamble):
        return None
    described = next((line for line in table.preamble if "{" in line), None)
    if described is None:
        return None
    if '""' in described[: described.index("{") + 3]:  # a spreadsheet has quoted the line
        described = described.replace('""', '"')
    with library_errors("OpenSignals"):
        header, _ = json.JSONDecoder().raw_decode(described, described.index("{"))
        devices = sorted(header.values(), key=lambda device: device.get("position", 0))
        names = [str(name) for device in devices for name in device["column"]]
        rate_hz = float(devices[0]["sampling rate"])
    if len(names) != table.filled[-1] + 1:
        raise UserError(f"its header names {len(names)} columns, which its rows do not have")
    channels = [
        Channel(name, i, is_signal=not re.fullmatch(r"nSeq|D[IO]|[IO]\d", name, re.I))
        for i, name in enumerate(names)
    ]
    return Columns(channels, counter=0, rate_hz=rate_hz)


def _prefixed(table: Table) -> Columns | None:
    """EmotivPRO's signals are named as EEG.AF3 is, and Mind Monitor's as RAW_TP9.

    Band powers and contact quality have the same electrodes after other words.
    """
    for prefix in ("eeg", "raw"):
        names = [re.fullmatch(rf"{prefix}[._ ]+(\w+)", name, re.I) for name in table.headings]
        if electrodes := {i: m[1] for i, m in enumerate(names) if m and is_electrode(m[1])}:
            break
    else:
        return None
    columns = plain_columns(table)
    channels = [Channel(name, i, label=table.headings[i]) for i, name in electrodes.items()]
    channels += [
        c._replace(is_signal=False, reason="")
        for c in columns.channels
        if c.position not in electrodes
    ]
    return replace(columns, channels=channels)
