"""EDF and BDF, with their + forms, read by edfio a few data records at a time."""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path

import edfio
import numpy as np

from emg_common.arrays import FloatArray
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings.base import Recording, checked_rate, library_errors, open_bytes
from emg_driver.recordings.channels import Channel, Selection, choose_channels, microvolts_per
from emg_driver.recordings.contents import judge_channels
from emg_driver.recordings.headings import what_else
from emg_driver.recordings.options import ReadOptions
from emg_driver.recordings.timing.timeline import LONGEST_GAP

_BATCH_BYTES = 1 << 20
_JUDGED_RECORDS = 8
_MAX_RECORD_BYTES = 1 << 26
#: The fixed header, and each signal's header, has this size.
_HEADER_BYTES = 256
#: How many bytes of each signal's header come before its samples in a record.
_BYTES_BEFORE_LENGTH = 216
_BYTES_BEFORE_RANGES = 104
_LABEL_BYTES = 16
_HEADER_SIZE_FIELD = slice(184, 192)
_SUBTYPE_FIELD = slice(192, 197)
_RECORD_ONSET = re.compile(rb"[+-]\d{1,12}(\.\d*)?(?=\x14)")

_Signals = tuple[edfio.EdfSignal | edfio.BdfSignal, ...]


class EdfRecording(Recording):
    """edfio loads a whole BDF file, and hides when each record began. So it gets slices."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        with open_bytes(path) as file, library_errors("EDF or BDF"):
            fixed = file.read(_HEADER_BYTES)
            count = int(fixed[-4:].replace(b"\0", b" "))
            self._header = _tidied(fixed, file.read(_HEADER_BYTES * max(count, 0)))
            fixed = self._header[:_HEADER_BYTES]
            if int(fixed[_HEADER_SIZE_FIELD]) != len(self._header):
                raise ValueError("its header is not as long as it says")
            self._is_bdf = fixed.startswith(b"\xff")
            self._is_continuous = b"+D" not in fixed[_SUBTYPE_FIELD]
            self._record_bytes, self._onset_bytes = self._record_layout(count)
            if not 0 < self._record_bytes <= _MAX_RECORD_BYTES:
                raise UserError(f"its data records must be 1 to {_MAX_RECORD_BYTES} bytes long")
            first = file.read(self._record_bytes)
            if len(first) < self._record_bytes:
                raise UserError("it holds no samples")
            more = file.read(min(_JUDGED_RECORDS, _BATCH_BYTES // len(first)) * len(first))
            signals = self._signals(first + more[: len(more) - len(more) % len(first)])
            self._chosen = _choose(signals, options)
            self._stated_hz = float(f"{signals[self._chosen.positions[0]].sampling_frequency:.9g}")
        self.rate_hz = options.rate_hz or checked_rate(self._stated_hz)

    def _record_layout(self, count: int) -> tuple[int, slice | None]:
        """Return a record's size, and the bytes in it that say when it began."""
        labels = self._header[_HEADER_BYTES:]
        lengths = labels[_BYTES_BEFORE_LENGTH * count :]
        size, onset = 0, None
        for i in range(count):
            end = size + int(lengths[8 * i : 8 * i + 8]) * (3 if self._is_bdf else 2)
            if end <= size:
                raise UserError(f"its header gives signal {i + 1} no samples")
            if onset is None and b"DF Annotations" in labels[_LABEL_BYTES * i :][:_LABEL_BYTES]:
                onset = slice(size, end)
            size = end
        return size, onset

    def _signals(self, records: bytes) -> _Signals:
        read = edfio.read_bdf if self._is_bdf else edfio.read_edf
        with warnings.catch_warnings(action="ignore"):  # that the header promises more records
            return read(self._header + records, header_encoding="latin-1").signals

    def _blocks(self) -> Iterator[Block]:
        size = self._record_bytes
        index, origin_s = 0, None
        with open_bytes(self.path) as file:
            file.seek(len(self._header))
            while len(batch := file.read(max(_BATCH_BYTES // size, 1) * size)) >= size:
                records = len(batch) // size  # a last record that was cut short is left out
                samples = self._samples(batch[: records * size])
                parts = [samples] if self._is_continuous else np.split(samples, records)
                for number, part in enumerate(parts):
                    if not self._is_continuous:
                        onset_s = self._onset_s(batch[number * size : (number + 1) * size])
                        origin_s = onset_s if origin_s is None else origin_s
                        due = round((onset_s - origin_s) * self._stated_hz)
                        index += min(max(due - index, 0), LONGEST_GAP)
                    yield Block(self.rate_hz, self.channels, index, part)
                    index += len(part)

    def _samples(self, records: bytes) -> FloatArray:
        with library_errors("EDF or BDF"), np.errstate(all="ignore"):
            signals = self._signals(records)
            values = np.column_stack([signals[i].data for i in self._chosen.positions])
            return values * self._chosen.scales

    def _onset_s(self, record: bytes) -> float:
        found = _RECORD_ONSET.match(record[self._onset_bytes]) if self._onset_bytes else None
        if not found:
            raise UserError("it has pauses, but a data record does not say when it began")
        return float(found[0])


def _tidied(fixed: bytes, described: bytes) -> bytes:
    """Mend what programs get wrong in a header without harm to the signals."""
    version = fixed[:8] if fixed.startswith(b"\xff") else b"0".ljust(8)
    whose_and_when = b"X".ljust(80) * 2 + b"01.01.8500.00.00"
    numbers_from = len(described) // _HEADER_BYTES * _BYTES_BEFORE_RANGES
    numbers = fixed[184:].replace(b",", b"."), described[numbers_from:].replace(b",", b".")
    header = version + whose_and_when + numbers[0] + described[:numbers_from] + numbers[1]
    return header.replace(b"\0", b" ")


def _choose(signals: _Signals, options: ReadOptions) -> Selection:
    """Unless asked otherwise, take the voltages at the highest rate that any of them has."""
    scales = [microvolts_per(signal.physical_dimension) for signal in signals]
    names = [re.sub(r"^(EEG|EMG|EOG)[ .](?=[A-Za-z])", "", signal.label) for signal in signals]
    reasons = {i: what for i, signal in enumerate(signals) if (what := what_else(signal.label))}
    usable = [i for i in range(len(signals)) if i not in reasons]
    if any(scales[i] for i in usable):
        reasons |= {i: "no voltage" for i in usable if not scales[i]}
    highest_hz = max((signals[i].sampling_frequency for i in usable if i not in reasons), default=0)
    reasons = {
        i: "a lower rate" for i in usable if signals[i].sampling_frequency != highest_hz
    } | reasons
    offered = [
        Channel(names[i], i, scales[i] or 1.0, signal.label, i not in reasons, reasons.get(i, ""))
        for i, signal in enumerate(signals)
    ]
    if digital := [signals[each.position].digital for each in offered if each.is_signal]:
        offered = judge_channels(offered, np.column_stack(digital).astype(np.float64))
    chosen, rates = choose_channels(offered, options), {}
    for name, position in zip(chosen.names, chosen.positions, strict=True):
        signal = signals[position]
        if signal.digital_min == signal.digital_max or signal.physical_min == signal.physical_max:
            raise UserError(f"its header gives {name} no scale; leave it out with --channels")
        rates[signal.sampling_frequency] = name
    if len(rates) > 1:
        mixed = " and ".join(f"{name} is at {rate_hz:g} Hz" for rate_hz, name in rates.items())
        raise UserError(f"--channels must share one rate, but {mixed}")
    if not min(rates) > 0:
        raise UserError("it holds no samples")
    return chosen
