"""What the text of one cell means."""

import csv
import math
import re

from emg_common.errors import UserError

#: A spreadsheet's error, such as #DIV/0!, is not a comment.
_COMMENT = re.compile(r"\s*(%|//|#(?!N/A|[A-Z/0]+[!?]))")
_MISSING = frozenset(("", "-", "na", "n/a", "#n/a", "nan", "null", "none"))
#: Spreadsheets group digits with these, and may write the minus sign of print.
_TYPOGRAPHY = str.maketrans(
    {"\N{MINUS SIGN}": "-"}
    | dict.fromkeys(
        "'\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", " "
    )
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ]\d{3})+(,\d*)?"),
}
_CLOCK = re.compile(
    r"(?<![\d:+])(?:(\d\d?):)?(\d\d?):(\d\d)(?:[.,:](\d+))?(?:\s*([ap])\.?m)?", re.IGNORECASE
)


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """Split a line at `delimiter`, or at runs of spaces if that is None."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(
            csv.reader([line.strip(" ")], delimiter=(delimiter or " ")[0], skipinitialspace=True)
        )
    except csv.Error as error:
        raise UserError(f"a row cannot be split into cells: {error}") from error
    return [cell.strip() for cell in cells]


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def is_blank(line: str) -> bool:
    """Say whether a line is empty, has only empty cells, or is a rule of dashes."""
    return not line.strip(' \t,;|"-')


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def parse_number(cell: str, decimal: str) -> float | None:
    """Return the cell's value, NaN if it is marked as missing, or None if it is text."""
    if decimal == "." or "." not in cell:
        try:
            return float(cell.replace(decimal, "."))
        except ValueError:
            pass
    if is_missing(cell):
        return math.nan
    plain = cell.translate(_TYPOGRAPHY).strip()
    if _GROUPED[decimal].fullmatch(plain):
        plain = re.sub(r"[, ]" if decimal == "." else r"[. ]", "", plain)
    elif decimal == "," and "." in plain:
        return None
    try:
        return float(plain.replace(decimal, "."))
    except ValueError:
        return None


def parse_clock_s(cell: str) -> float | None:
    """Return the seconds since midnight in a time, or in a date with a time.

    Only the steps between rows matter, so the date is skipped, and with it the question of
    whether the day or the month comes first.
    """
    found = _CLOCK.search(cell)
    if not found:
        return None
    hours, minutes, seconds, fraction, half = found.groups()
    hour = int(hours or 0)
    if half:
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return hour * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction or 0}")


def is_value(cell: str) -> bool:
    """Say whether the cell holds a number, with either decimal mark, or a time."""
    if is_missing(cell):
        return False
    if parse_number(cell, ".") is not None or parse_number(cell, ",") is not None:
        return True
    return sum(map(str.isalpha, cell)) <= len("Wednesday September") and bool(_CLOCK.search(cell))
