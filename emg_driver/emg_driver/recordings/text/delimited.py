"""Recordings saved as text, one row for each sample."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings import headings
from emg_driver.recordings.base import Recording, checked_rate
from emg_driver.recordings.channels import Channel, choose_channels
from emg_driver.recordings.options import (
    HIGHEST_RATE_HZ,
    LOWEST_RATE_HZ,
    SECONDS_PER_UNIT,
    ReadOptions,
)
from emg_driver.recordings.text.arduino import find_sketch
from emg_driver.recordings.text.columns import Columns
from emg_driver.recordings.text.lines import Lines, read_lines
from emg_driver.recordings.text.rows import RowParser
from emg_driver.recordings.text.table import Table, find_table
from emg_driver.recordings.text.vendors import find_columns
from emg_driver.recordings.timing.rate import agree, measure_rate
from emg_driver.recordings.timing.start_frames import without_start_frames
from emg_driver.recordings.timing.timeline import TIME, Rows, Stamps, Timeline, stamped

_HEAD_LINES = 8192
_HEAD_CHARS = 4_000_000
_DAY_S = 86_400.0
#: Over less than this, stamps that came in bursts cannot contradict a stated rate.
_LONG_ENOUGH_S = 3.0


class DelimitedRecording(Recording):
    """Everything is settled from the head of the file, so opening takes the same time for any."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        head = _read_head(path)
        self._sketch = find_sketch(lines := head.text.split("\n"))
        if self._sketch:
            table = find_table(self._plain(head).text.split("\n"), ".")
            table = replace(table, headings=self._sketch.headings) if self._sketch.labels else table
        else:
            table = find_table(lines, options.decimal)
        columns = find_columns(table, options)
        offered = columns.channels
        if self._sketch and self._sketch.mixed and not any(table.headings):
            offered = _one_fewer_formerly(offered)
        self._chosen = choose_channels(offered, options)
        self._chosen.left_out = _explain_left_out(table, columns, self._chosen.left_out)
        self._time, self._counter = columns.time, columns.counter
        stamps = [column for column in (self._time, self._counter) if column is not None]
        self._parser = RowParser(table, self._chosen.positions, stamps)
        self._is_clock = self._time is not None and table.holds_clock(self._time)

        self._unit_s = 1.0
        first = next(self._rows([head]), None)
        if first is None:
            raise UserError("it holds no samples")
        unit = "s" if self._is_clock else options.time_unit
        if self._time is not None:
            unit = unit or headings.time_unit(table.headings[self._time])
        times = None if self._time is None else first[:, TIME]
        self.rate_hz, unit_s = _settle_rate(times, unit, options.rate_hz, columns.rate_hz)
        self._unit_s = unit_s or 1.0
        first[:, TIME] *= self._unit_s
        self._timeline = Timeline(self.rate_hz, first, use_times=unit_s is not None)

    def _blocks(self) -> Iterator[Block]:
        with closing(read_lines(self.path)) as runs:
            yield from self._timeline.blocks(self._rows(runs), self.channels)

    def _plain(self, run: Lines) -> Lines:
        return run._replace(text=self._sketch.rows(run.text)) if self._sketch else run

    def _rows(self, runs: Iterable[Lines]) -> Iterator[Rows]:
        return without_start_frames(self._every_row(map(self._plain, runs)))

    def _every_row(self, runs: Iterable[Lines]) -> Iterator[Rows]:
        count = len(self.channels)
        times, counts = Stamps(_DAY_S if self._is_clock else None), Stamps()
        for values in self._parser.parse(runs):
            with np.errstate(over="ignore"):
                samples = values[:, :count] * self._chosen.scales
            yield stamped(
                samples,
                np.nan if self._time is None else times.mend(values[:, count]) * self._unit_s,
                np.nan if self._counter is None else counts.mend(values[:, -1]),
            )


def _one_fewer_formerly(channels: list[Channel]) -> list[Channel]:
    """Release 0.1.0 took the first value on a line of the Arduino monitor for part of its time."""
    names = ["first", *(channel.former for channel in channels)]
    return [each._replace(former=name) for each, name in zip(channels, names, strict=False)]


def _explain_left_out(table: Table, columns: Columns, known: dict[str, str]) -> dict[str, str]:
    reasons = {columns.counter: "a counter", columns.time: "the time"}
    unlisted = {*range(table.width + table.growth)} - {each.position for each in columns.channels}
    found = {}
    for i in sorted(unlisted):
        heading = "".join(table.headings[i : i + 1])
        if i >= table.width or heading or table.cells(i):
            other = "a clock" if table.holds_clock(i) else "" if i in table.filled else "no numbers"
            found[heading or f"column{i + 1}"] = reasons.get(i) or (
                "a marker" if i >= table.width else other
            )
    found |= known
    return {name: why or headings.what_else(name) or "no electrode" for name, why in found.items()}


def _read_head(path: Path) -> Lines:
    lines: list[str] = []
    with closing(read_lines(path)) as runs:
        for run in runs:
            lines += run.text.split("\n", _HEAD_LINES + 1)[: _HEAD_LINES + 1]
            if len(lines) > _HEAD_LINES or sum(map(len, lines)) > _HEAD_CHARS:
                fitting = np.searchsorted(np.cumsum(list(map(len, lines))), _HEAD_CHARS)
                return Lines(1, "\n".join(lines[: min(int(fitting), _HEAD_LINES)]))
    return Lines(1, "\n".join(lines), is_last=True, is_open=run.is_open)


def _settle_rate(
    stamps: FloatArray | None, unit: str | None, given_hz: float | None, stated_hz: float | None
) -> tuple[float, float | None]:
    """Return the rate, and the seconds in one unit of the stamps if they keep time with it."""
    known_hz = given_hz or (stated_hz and checked_rate(stated_hz))
    if stamps is None:
        if known_hz:
            return known_hz, None
        raise UserError(
            "it has no time column and states no sample rate; give --rate HZ or --time-column NAME"
        )
    readings = _readings(stamps, unit)
    # The units are a thousand times apart, so only one gives a rate that an amplifier has.
    likely = [pair for pair in readings if LOWEST_RATE_HZ <= pair[0] <= HIGHEST_RATE_HZ]
    if known_hz:
        for rate_hz, unit_s in readings:
            if agree(rate_hz, known_hz):
                return known_hz, unit_s
        if given_hz or not likely or len(stamps) < _LONG_ENOUGH_S * known_hz:
            return known_hz, None
        raise UserError(
            f"it states {known_hz:g} Hz but its times give {likely[0][0]:g} Hz; "
            "give the right one with --rate HZ"
        )
    if likely:
        return likely[0]
    if not readings:
        raise UserError("its times do not advance, so the sample rate is unknown; give --rate HZ")
    raise UserError(
        f"its times give {readings[0][0]:.4g} rows a second, which is not a raw signal. If they "
        "mislead, give --rate HZ or --time-unit. (In Mind Monitor, record at Constant interval.)"
    )


def _readings(stamps: FloatArray, unit: str | None) -> list[tuple[float, float]]:
    """Return the rate and the unit, for each unit that the stamps might be in."""
    unit = unit or _epoch_unit(stamps)
    units_s = [SECONDS_PER_UNIT[unit]] if unit else SECONDS_PER_UNIT.values()
    return [(hz, unit_s) for unit_s in units_s if (hz := measure_rate(stamps, 1 / unit_s))]


def _epoch_unit(stamps: FloatArray) -> str | None:
    """Return the unit in which the stamps are Unix times of this century, if there is one."""
    middle = np.median(stamps)
    unit = next((u for u, unit_s in SECONDS_PER_UNIT.items() if 1e9 < middle * unit_s < 4e9), None)
    # An Arduino's micros() passes through the same range, in large steps.
    return None if unit == "s" and np.mean(np.diff(stamps, prepend=stamps[0]) > 50) > 0.4 else unit
