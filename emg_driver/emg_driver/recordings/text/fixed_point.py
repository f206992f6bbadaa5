"""A fast path for the commonest file: rows of plain decimals.

NumPy reads whole numbers four times faster than floats. So the points are taken out and divided
back in, which gives the very same floats while the digits fit in 53 bits.
"""

from collections.abc import Sequence

import numpy as np

from emg_common.arrays import FloatArray, IntArray

_EXACT_POWERS = np.array([float(10**power) for power in range(23)])
_EXACT_INTEGER = 2**53


def parse_fixed_point(
    text: str, delimiter: str, width: int, columns: Sequence[int]
) -> FloatArray | None:
    """Return the columns, or None unless each row has `width` cells and points in the same ones."""
    content = (text + "\n").encode()
    codes = np.frombuffer(content, dtype=np.uint8)
    if codes.max() > ord(";") or max(columns) >= width:  # letters, as in 1e-3 and nan
        return None
    is_line_end = codes == ord("\n")
    rows = np.count_nonzero(is_line_end)
    ends: IntArray = np.flatnonzero(is_line_end | (codes == ord(delimiter)))
    points: IntArray = np.flatnonzero(codes == ord("."))
    if len(ends) != rows * width or len(points) % rows or not len(points):
        return None
    if not is_line_end[ends[width - 1 :: width]].all():
        return None
    starts = np.concatenate([[0], ends[:-1] + 1]).reshape(rows, width)
    ends, points = ends.reshape(rows, width), points.reshape(rows, -1)
    pointed = np.searchsorted(ends[0], points[0])
    if pointed.max() >= width or len(set(pointed)) < len(pointed):
        return None
    places = ends[:, pointed] - points - 1
    if (
        places.min() < 1
        or places.max() >= len(_EXACT_POWERS)
        or (points < starts[:, pointed]).any()
    ):
        return None
    if min(codes[points + 1].min(), codes[points + places].min()) < ord("0"):  # a space, a sign
        return None
    one_line = content[:-1].translate(bytes.maketrans(b"\n", delimiter.encode()), b".").decode()
    try:
        digits = np.loadtxt([one_line], np.int64, comments=None, delimiter=delimiter, ndmin=1)
    except ValueError:
        return None
    if digits.size != ends.size or digits.max() > _EXACT_INTEGER or digits.min() < -_EXACT_INTEGER:
        return None
    divisors = np.ones((rows, width))
    divisors[:, pointed] = _EXACT_POWERS[places]
    return (digits.reshape(rows, width) / divisors)[:, columns]
