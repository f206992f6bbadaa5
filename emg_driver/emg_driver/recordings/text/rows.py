"""Turning the lines of a table into numbers."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.text.cells import (
    is_blank,
    is_comment,
    is_missing,
    is_value,
    parse_clock_s,
    parse_number,
    split_cells,
)
from emg_driver.recordings.text.lines import Lines
from emg_driver.recordings.text.table import Table, are_markers


class RowParser:
    """Reads the `signals` columns, and after them the `stamps` columns (times and counters)."""

    def __init__(self, table: Table, signals: Sequence[int], stamps: Sequence[int]) -> None:
        self._table = table
        self._signal_count = len(signals)
        self._columns = [*signals, *stamps]
        self._clocks = {column for column in stamps if table.holds_clock(column)}
        self._decimals = {column: table.decimal_in(column) for column in self._columns}
        self._usual_width = min(map(len, table.sample), default=table.width)
        self._preamble = {line.strip() for line in table.preamble}

    def parse(self, runs: Iterable[Lines]) -> Iterator[FloatArray]:
        """Yield an array for each run of lines that has any samples."""
        for run in runs:
            skipped = max(len(self._table.preamble) + 1 - run.number, 0)
            text = "".join(run.text.split("\n", skipped)[skipped:])
            earlier, _, last = text.rpartition("\n")
            if run.is_last and self._is_cut_short(last, run.is_open):
                text = earlier
            values = self._parse_plain(text)
            if values is None:
                values = self._parse_each(text.split("\n"), run.number + skipped)
            if len(values):
                yield values

    def _parse_plain(self, text: str) -> FloatArray | None:
        """Parse in C, or return None if any line needs a closer look."""
        delimiter = self._table.delimiter
        if '"' in text or not text.strip() or delimiter == ", ":
            return None
        if self._table.decimal == ",":
            if "." in text:
                return None
            text = text.replace(",", ".")
        width = self._usual_width
        first = split_cells(text[: text.find("\n")], delimiter)
        if "\n" in text and len(first) > self._table.width and are_markers(first[width:]):
            width = len(first)
        lines = text.split("\n")
        # loadtxt does not notice a row with too many cells when it is told which to use.
        cells = text.count(delimiter) + len(lines) if delimiter else len(text.split())
        if cells != len(lines) * width:
            return None
        try:
            return np.loadtxt(
                lines,
                delimiter=delimiter,
                usecols=self._columns,
                comments=None,
                converters=dict.fromkeys(self._clocks, _clock_s) or None,
                ndmin=2,
            )
        except ValueError:
            return None

    def _parse_each(self, lines: list[str], first_number: int) -> FloatArray:
        rows = []
        for number, line in enumerate(lines, first_number):
            bare = line.strip(" \t\N{ZERO WIDTH NO-BREAK SPACE}")
            # Files that were joined repeat their header.
            if is_blank(bare) or is_comment(bare) or bare in self._preamble:
                continue
            cells = split_cells(line, self._table.delimiter)
            stray = any(cells[self._table.width :]) and not self._has_markers(
                cells, lines[max(number - first_number - 1, 0) : number - first_number + 2]
            )
            if len(cells) <= max(self._columns) or stray:
                raise UserError(
                    f"line {number} has {len(cells)} cells, not the usual {self._usual_width}"
                )
            # A row with a time and no signal at all marks an event, and is not a sample.
            if any(cells[column] for column in self._columns[: self._signal_count]):
                rows.append([self._value(cells[i], i, number) for i in self._columns])
        return np.array(rows, dtype=np.float64).reshape(-1, len(self._columns))

    def _has_markers(self, cells: list[str], near: list[str]) -> bool:
        """A stray delimiter gives one row a number too many. Markers stay, or are words."""
        extra = cells[self._table.width :]
        alike = sum(len(split_cells(line, self._table.delimiter)) == len(cells) for line in near)
        stays = alike > 1 or len(extra) == self._table.growth
        return are_markers(extra) and (stays or not any(map(is_value, extra)))

    def _value(self, cell: str, column: int, line_number: int) -> float:
        if column in self._clocks:
            value = math.nan if is_missing(cell) else parse_clock_s(cell)
        else:
            value = parse_number(cell, self._decimals[column])
        if value is None:
            name = self._table.headings[column][:40] or column + 1
            kind = "time" if column in self._clocks else "number"
            raise UserError(f"line {line_number}, column {name!r}: {cell[:40]!r} is not a {kind}")
        return value

    def _is_cut_short(self, line: str, is_open: bool) -> bool:
        """Say whether the last line lacks cells, or the end of its last number."""
        cells = split_cells(line, self._table.delimiter)
        last = len(cells) - 1
        if last < max(self._columns) or line.count('"') % 2:
            return True
        whole = [row for row in self._table.sample if row != cells and len(row) > last]
        if not is_open or not whole:
            return False
        if len(cells) < min(map(len, whole)):
            return True
        if last not in self._columns:
            return False
        usual, found = {_precision(row[last]) for row in whole}, _precision(cells[last])
        if len(usual) > 1:  # some programs drop trailing zeros, so fewer decimals prove nothing
            usual = {min(precision, (1, 1)) for precision in usual}
        return not is_value(cells[last]) or found < min(usual)


def _clock_s(cell: str) -> float:
    seconds = parse_clock_s(cell)
    if seconds is None:
        raise ValueError(cell)
    return seconds


def _precision(cell: str) -> tuple[int, int]:
    """Return what a cut would shorten: the decimals, or the digits of a whole number."""
    whole, *decimals = re.split("[.,]", cell.lstrip("+-"))
    return (1, len(decimals[-1])) if decimals else (0, len(whole))
