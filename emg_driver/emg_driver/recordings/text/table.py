"""Finding the table in the first lines of a text file: delimiter, header and decimal mark."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.recordings.headings import is_time_heading, is_unit
from emg_driver.recordings.text.cells import (
    is_blank,
    is_comment,
    is_missing,
    is_value,
    parse_number,
    split_cells,
)

MAX_COLUMNS = 1024

_MAX_PREAMBLE_LINES = 500
_SAMPLE_ROWS = 24
_RUN_ROWS = 2048
_MAX_HEADER_LINES = 8
_MOST_MARKERS = 3
#: In the order in which they win a tie. None is runs of spaces.
_DELIMITERS = ("\t", ";", "|", ",", None)
_ONE_COLUMN = "\x1f"
#: A number whose point cannot be grouping thousands.
_POINT_DECIMAL = re.compile(r"-?(0|\d{4,})\.\d+|-?\d+\.(\d\d?|\d{4,})")


@dataclass(frozen=True)
class Table:
    delimiter: str | None
    decimal: str
    #: The lines above the rows, the header included.
    preamble: list[str]
    #: One for each column. They are empty if the file has no header.
    headings: list[str]
    #: The first few rows.
    opening: list[list[str]]
    #: Rows from all over the head of the file.
    sample: list[list[str]]
    #: How many rows apart those are.
    stride: int
    #: The columns that hold numbers or times.
    filled: list[int]
    #: Consecutive lines from the head of the file.
    run: list[str]
    #: How many cells rows gain part of the way down, for markers.
    growth: int
    #: Release 0.1.0 missed this header, and numbered the columns.
    was_numbered: bool

    @property
    def width(self) -> int:
        return len(self.headings)

    def cells(self, column: int) -> list[str]:
        """Return what the sample rows hold in one column."""
        return [row[column] for row in self.sample if column < len(row) and row[column]]

    def decimal_in(self, column: int) -> str:
        """A spreadsheet leaves the points in a column that it took for text, such as the time."""
        cells = (row[column] for row in self.opening + self.sample if column < len(row))
        has_points = any(map(_POINT_DECIMAL.fullmatch, cells))
        return "." if has_points else self.decimal

    def numbers(self, column: int) -> list[float]:
        decimal = self.decimal_in(column)
        values = (parse_number(cell, decimal) for cell in self.cells(column))
        return [value for value in values if value is not None and abs(value) < 1e30]

    def values(self, columns: list[int]) -> FloatArray:
        """Return consecutive rows of these columns, with NaN for what is no number."""
        lines = self.run
        if self.decimal == "." and self.delimiter != ", " and any(map(_has_content, lines)):
            with suppress(ValueError):
                return np.loadtxt(lines, delimiter=self.delimiter, usecols=columns, ndmin=2)
        cells = [split_cells(line, self.delimiter) for line in filter(_has_content, lines)]
        decimals = [(column, self.decimal_in(column)) for column in columns]
        whole = (row for row in cells if len(row) > max(columns))
        values = [[parse_number(row[i], decimal) for i, decimal in decimals] for row in whole]
        return np.array(values, dtype=np.float64).reshape(-1, len(columns))

    def holds_clock(self, column: int) -> bool:
        """Say whether a column has times written as text, such as 12:00:53.329."""
        cells = self.cells(column)
        return 2 * sum(":" in cell and is_value(cell) for cell in cells) > len(cells)


def find_table(head: list[str], decimal: str | None) -> Table:
    """Work out the layout from the rows, which are many and alike, and then find their header."""
    lines = list(islice(filter(_has_content, head), 3 * _MAX_PREAMBLE_LINES))
    if not any(line.strip() for line in head):
        raise UserError("the file is empty")
    late = lines[min(len(lines) // 2, _MAX_PREAMBLE_LINES) :]
    stride = len(late) // _SAMPLE_ROWS + 1
    spread = late[::stride]
    delimiter = _find_delimiter(spread[:: len(spread) // 6 + 1], decimal)
    sample = [split_cells(line, delimiter) for line in spread]
    if max(map(len, sample), default=0) > MAX_COLUMNS:
        raise UserError(
            f"it has more than the limit of {MAX_COLUMNS} columns; "
            "a recording has one row for each sample"
        )
    values = [[i for i, cell in enumerate(row) if is_value(cell)] for row in sample]
    votes = Counter(column for row in values for column in row)
    if not votes:
        raise UserError("it holds no rows of numbers")
    filled = sorted(i for i, count in votes.items() if 2 * count >= max(votes.values()))
    sample = [
        row for row, found in zip(sample, values, strict=True) if 2 * len(found) > len(filled)
    ]
    growth = _find_growth(lines, delimiter, sample)
    if growth:
        sample = [row[: len(sample[-1]) - growth] for row in sample]
        filled = [column for column in filled if column < len(sample[-1])]
    first_row, headings = _find_header(head, delimiter, filled)
    while is_comment(head[first_row]) and first_row + 1 < len(head):  # it may state the rate
        first_row += 1
    listed = [] if headings else _listed_headings(head[:first_row], filled[-1] + 1)
    headings = headings or listed
    first_row += _is_placeholder(split_cells(head[first_row], delimiter), sample)
    may_be_split = delimiter == "," and ", " not in head[first_row] and "." not in head[first_row]
    if not headings and decimal is None and may_be_split and first_row:
        _refuse_split_numbers(head[:first_row], len(filled))
    width = max(Counter(map(len, sample)).most_common(1)[0][0] if sample else 0, filled[-1] + 1)
    return Table(
        delimiter=delimiter,
        decimal=decimal or _find_decimal(sample),
        preamble=head[:first_row],
        headings=headings + [""] * (width - len(headings)),
        opening=[split_cells(line, delimiter) for line in head[first_row : first_row + 8]],
        sample=sample,
        stride=stride,
        filled=filled,
        run=head[first_row : min(first_row + _RUN_ROWS, len(head) - 1)],
        growth=growth,
        was_numbered=bool(growth or listed),
    )


def are_markers(cells: list[str]) -> bool:
    """Say whether cells beyond the usual ones could be markers: few, and words or whole numbers."""
    numbers = (parse_number(cell, ".") for cell in cells if cell)
    return len(cells) <= _MOST_MARKERS and all(n is None or n % 1 == 0 for n in numbers)


def _find_growth(lines: list[str], delimiter: str | None, sample: list[list[str]]) -> int:
    """muse-lsl adds a cell to each row once a marker has come, and leaves the header as it was."""
    widths = Counter(map(len, sample))
    if not sample or 2 * widths[width := len(sample[-1])] <= len(sample):
        return 0
    if min(len(line.split(delimiter)) for line in lines[:_MAX_HEADER_LINES]) >= width:
        return 0
    above: list[int] = []
    for line in lines:
        cells = split_cells(line, delimiter)
        if len(cells) >= width and 2 * sum(map(is_value, cells)) > len(cells):
            break
        above.append(len(cells) if is_value(cells[-1]) else -len(cells))
    # A header and a row, or two rows, as one short row may be the end of a line.
    if len(above) < 2 or not 1 < above[-1] == abs(above[-2]):
        return 0
    return width - above[-1] if all(are_markers(row[above[-1] :]) for row in sample) else 0


def _listed_headings(preamble: list[str], width: int) -> list[str]:
    """Older Emotiv programs give all the headings in one cell."""
    found = re.search(r"\blabels:([^,;\n]*)", "\n".join(preamble))
    return found[1].split() if found and len(found[1].split()) == width else []


def _is_placeholder(first: list[str], sample: list[list[str]]) -> bool:
    """Say whether the first row is all zeros, even where the others have a time of day."""
    has_clock = any(":" in cell for row in sample[:1] for cell in row)
    return has_clock and all(parse_number(cell, ".") == 0 for cell in first)


def _has_content(line: str) -> bool:
    return line[:1].isdigit() or not (is_blank(line) or is_comment(line))


def _find_delimiter(lines: list[str], decimal: str | None) -> str | None:
    def share_of_values(delimiter: str | None) -> float:
        rows = [split_cells(line, delimiter)[:MAX_COLUMNS] for line in lines]
        if 2 * sum(len(row) > 1 for row in rows) < len(rows):
            return 0.0
        cells = [cell for row in rows for cell in row if not is_missing(cell)]
        return sum(map(is_value, cells)) / max(len(cells), 1)

    # Old OpenBCI GUIs, on a computer set to decimal commas, write "0, 12,5, -3,25".
    if all(re.search(r"\d,\d+, ", line) for line in lines) and share_of_values(", ") == 1.0:
        return ", "
    shares = {delimiter: share_of_values(delimiter) for delimiter in _DELIMITERS}
    if decimal == "," and not any('"' in line for line in lines):
        del shares[","]
    # Commas and spaces also occur inside cells; the others hardly do.
    best = max(shares, key=lambda mark: shares[mark] * {",": 0.6, None: 0.45}.get(mark, 1.0))
    if best == "," and shares[None] == 1.0 > shares[","]:
        return None
    return best if shares[best] else _ONE_COLUMN


def _find_header(
    head: list[str], delimiter: str | None, filled: list[int]
) -> tuple[int, list[str]]:
    """Return the index of the line after the header, and the headings if there are any."""
    header: tuple[int, list[str]] | None = None
    for index, line in enumerate(head[: 2 * _MAX_PREAMBLE_LINES]):
        cells = split_cells(line.lstrip("#%/ \N{ZERO WIDTH NO-BREAK SPACE}"), delimiter)
        if len(cells) <= filled[-1]:
            continue
        main = [cells[i] for i in filled]
        values = sum(map(is_value, main))
        words = sum(not is_missing(cell) for cell in main) - values
        if header and words > values and _are_units(main, header[1]):
            units = cells + [""] * len(header[1])
            header = (
                index + 1,
                [f"{a} ({b})" if is_unit(b) else a for a, b in zip(header[1], units, strict=False)],
            )
        elif words > values and _is_whole_header(main, words):
            # A comment is the header only if it fits exactly, and follows no real one.
            fits = len(cells) == filled[-1] + 1 and not re.search("[=:{]", line)
            if _has_content(line) or (fits and not (header and _has_content(head[header[0] - 1]))):
                header = index + 1, cells
        elif values and any(map(is_time_heading, main)) and _is_numbering(main):
            header = index + 1, cells
        elif _has_content(line) and 2 * values > len(main):
            return header or (index, [])
    if header and header[0] < len(head):
        return header
    raise UserError("it holds no rows of numbers")


def _is_whole_header(cells: list[str], words: int) -> bool:
    """Tell headings from a title that a spreadsheet has padded with empty cells."""
    return (
        2 * words > len(cells)
        or not cells[0]
        or (is_time_heading(cells[0]) and len(cells[0].split()) < 3)
    )


def _are_units(cells: list[str], headings: list[str]) -> bool:
    """Say whether a row of words gives the units of the headings above it."""
    known = [is_unit(cell) for cell in cells if not is_missing(cell)]
    return all(known) or (any(known) and any(map(is_time_heading, headings)))


def _is_numbering(cells: list[str]) -> bool:
    """Say whether these could be the headings "time,1,2,3"."""
    return all(cell.isdecimal() for cell in cells if is_value(cell))


def _refuse_split_numbers(preamble: list[str], width: int) -> None:
    above = [split_cells(line, ",") for line in preamble if _has_content(line)]
    if above and (2 * len(above[-1]) == width or any(map(is_time_heading, above[-1]))):
        raise UserError(
            f"the header has {len(above[-1])} cells but the rows have {width}. If commas are also "
            "the decimal mark, save it with semicolons, or for one column give --decimal ,"
        )


def _find_decimal(sample: list[list[str]]) -> str:
    """Judge by the columns whose numbers have commas in them."""
    numbers = [
        (column, cell)
        for row in sample
        for column, cell in enumerate(row)
        if ("," in cell or "." in cell) and ":" not in cell and is_value(cell)
    ]
    with_commas = {column: cell for column, cell in numbers if "," in cell}
    if not with_commas:
        return "."
    cells = [cell for column, cell in numbers if column in with_commas]
    if any(parse_number(cell, ".") is None for cell in cells):
        return ","
    if any("." in cell or cell.count(",") > 1 for cell in cells):
        return "."
    raise UserError(
        f"the comma in {cells[0]!r} could mark decimals or thousands; "
        "give --decimal , or --decimal ."
    )
