"""Names the files that people take for recordings, and that we do not read."""

import re

from emg_common.errors import UserError

_EXPORT = "export its samples as CSV or EDF"
_FOREIGN = (
    (
        rb"version https://git-lfs",
        "a Git LFS pointer, not the file itself; fetch that with `git lfs pull`",
    ),
    (rb"MATLAB \d", f"a MATLAB file; {_EXPORT}, as writematrix does"),
    (rb"\x89HDF\r\n", f"an HDF5 file; {_EXPORT}, or from OpenSignals as text"),
    (rb"\x93NUMPY", f"a NumPy array; {_EXPORT}, as numpy.savetxt does"),
    (rb"\0\0\0\x64\0\0\0\x1f", f"a FIF file; {_EXPORT}, as MNE's raw.export does"),
    (rb"GDF \d", f"a GDF file; {_EXPORT}"),
    (rb"(\xef\xbb\xbf)?Brain ?Vision", f"part of a BrainVision recording; {_EXPORT}"),
    (rb"(?i)\s*<(!doctype html|html)", "a web page; download the file itself, by its Raw link"),
    (rb"%PDF-", "a PDF document"),
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "a workbook or an archive; save or unpack it as CSV"),
    (rb"BZh9|\xfd7zXZ|\x28\xb5\x2f\xfd", "compressed, not with gzip; unpack it"),
    (
        rb"(.*\n)?([0-9A-F]{2}(,[0-9A-F]{6}){8}(,[0-9A-F]{4,6})*\r?\n){2}",
        "from a Cyton's SD card, in hexadecimal; convert it with the OpenBCI GUI",
    ),
)


def refuse_foreign(start: bytes, subject: str = "it") -> None:
    """Raise `UserError` if a file that starts so is of a kind that we know and do not read."""
    for pattern, what in _FOREIGN:
        if re.match(pattern, start, re.DOTALL):
            raise UserError(f"{subject} is {what}")
