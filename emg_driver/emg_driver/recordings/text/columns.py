"""Deciding which columns of a table are signals, which is the time, and which counts rows."""

import re
from dataclasses import dataclass

import numpy as np

from emg_common.errors import UserError
from emg_driver.recordings import headings
from emg_driver.recordings.channels import Channel, channel_key
from emg_driver.recordings.contents import COUNTER, judge_columns
from emg_driver.recordings.text.table import Table
from emg_driver.recordings.timing.counter import find_counter

_EPOCH_2001_S = 1e9
_ROWS_TO_TRUST_A_RAMP = 8


@dataclass(frozen=True)
class Columns:
    channels: list[Channel]
    time: int | None = None
    counter: int | None = None
    #: The rate that the file states.
    rate_hz: float | None = None


def plain_columns(table: Table) -> Columns:
    """Go by the headings, and by the values where the headings say nothing."""
    names = table.headings
    has_header = any(names)
    clocks = [i for i in table.filled if table.holds_clock(i)]
    numeric = [i for i in table.filled if i not in clocks]
    times = [i for i in numeric if headings.is_time_heading(names[i])] + clocks
    counters = [i for i in numeric if headings.is_counter_heading(names[i]) and i not in times]
    if not times:
        ramps = [i for i in numeric if i not in counters and _is_ramp(table, i)]
        counters += [i for i in ramps if _counts_rows(table, i)]
        times = [i for i in ramps if i not in counters]
    whole = (i for i in times if not _is_fraction_of_another(names, i))
    time = min(whole, key=lambda i: _rank_as_time(table, i), default=None)
    faulty = [i for i in range(table.width) if i not in table.filled and _is_faulty(table, i)]
    channels, count = [], 0
    for i in sorted(numeric + faulty):
        is_signal = not has_header or bool(names[i] and not headings.what_else(names[i]))
        is_signal = is_signal and i not in (*times, *counters)
        count += is_signal
        name, scale = headings.name_and_scale(names[i])
        name = name or (f"ch{count}" if is_signal else f"column{i + 1}")
        reason = "a clock" if i in times else "a counter" if i in counters else ""
        reason = reason or headings.what_else(names[i]) or "it has no heading"
        # `record` quotes a name that a spreadsheet would run.
        plain = name[1:] if re.match(r"'[=+@-]", name) else name
        channels.append(Channel(plain, i, scale, names[i], is_signal, reason, former=name))
    found = Columns(channels, time, counters[0] if counters else None)
    return _by_contents(table, found)


def _by_contents(table: Table, columns: Columns) -> Columns:
    """Leave out what behaves as no signal does, and number the unnamed signals afresh."""
    signals = [channel.position for channel in columns.channels if channel.is_signal]
    doubtful = {i for i in signals if not headings.is_channel_heading(table.headings[i])}
    if not doubtful or len(signals) < 2:
        return columns
    values = table.values(signals)
    judged = judge_columns(values, named=any(table.headings))
    reasons = {signals[n]: reason for n, reason in judged.items() if signals[n] in doubtful}
    channels, count, counter, time = [], 0, columns.counter, columns.time
    for channel in columns.channels:
        i = channel.position
        if i in reasons:
            name = channel.name if channel.label else f"column{i + 1}"
            channel = channel._replace(name=name, is_signal=False, reason=reasons[i])
        elif channel.is_signal and not channel.label:
            channel = channel._replace(name=f"ch{(count := count + 1)}")
        channels.append(channel)
        if reasons.get(i) == COUNTER:
            column = values[:, signals.index(i)]
            if find_counter(column):
                counter = i if counter is None else counter
            elif time is None and np.diff(column).min() >= 0:
                time = i
    return Columns(channels, time, counter)


def pick_time_column(table: Table, wanted: str | None, usual: int | None) -> int | None:
    """Return the column that --time-column names, or else the usual one."""
    if wanted is None:
        return usual
    keys = [channel_key(heading) for heading in table.headings]
    if channel_key(wanted) in keys:
        return keys.index(channel_key(wanted))
    if wanted.lower() == "none":
        return None
    if wanted.isdecimal() and 1 <= float(wanted) <= table.width:
        return int(wanted) - 1
    known = ", ".join(filter(None, table.headings)) or f"numbered 1 to {table.width}"
    raise UserError(f"it has no column {wanted!r} for --time-column; its columns are {known}")


def _rank_as_time(table: Table, column: int) -> tuple[bool, bool]:
    """Put first a column that advances, and is not called a second clock."""
    rises = np.diff(table.numbers(column)) > 0
    advances = table.holds_clock(column) or np.count_nonzero(rises) >= 0.9 * len(rises)
    return not advances, "secondary" in table.headings[column].lower()


def _is_fraction_of_another(names: list[str], column: int) -> bool:
    """Emotiv's TIME_STAMP_ms starts again at each of its TIME_STAMP_s."""
    return names[column].endswith("_ms") and names[column][:-2] + "s" in names


def _is_faulty(table: Table, column: int) -> bool:
    """Say whether a column with few numbers is a signal all the same, and not notes or marks.

    Dropping it would change the montage without a word.
    """
    cells = table.cells(column)
    is_full = 2 * len(cells) > len(table.sample)
    if is_full and (table.numbers(column) or all(cell.lower() == "nan" for cell in cells)):
        return True
    return headings.is_channel_heading(table.headings[column])


def _is_ramp(table: Table, column: int) -> bool:
    """Say whether a column rises as only a clock does, and sits where a clock would."""
    values = table.numbers(column)
    if len(values) < _ROWS_TO_TRUST_A_RAMP or len(table.filled) == 1:
        return False
    if column > 1 and values[0] < _EPOCH_2001_S:
        return False
    steps = np.diff(values)
    usual = np.median(steps)
    is_even = np.median(np.abs(steps - usual)) < 0.1 * usual
    return bool(steps.min() >= 0 and (is_even or (values[0] >= _EPOCH_2001_S and steps.any())))


def _counts_rows(table: Table, column: int) -> bool:
    values = table.numbers(column)
    return bool(np.median(np.diff(values)) == table.stride and values[0] < _EPOCH_2001_S)
