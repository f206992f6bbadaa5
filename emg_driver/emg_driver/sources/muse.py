"""Counts the packets that a Muse's radio lost."""

import numpy as np

from emg_common.arrays import FloatArray, IntArray

PACKET = 12
NUMBERS = 1 << 16
_LONGEST_GAP_PACKETS = 1300  # a minute


class PacketNumbers:
    """Through BrainFlow, every row of a packet carries the headband's number for it."""

    def __init__(self) -> None:
        self._last: int | None = None

    def skips(self, numbers: IntArray) -> IntArray:
        if not len(numbers):
            return numbers
        steps = np.diff(numbers, prepend=numbers[0] if self._last is None else self._last) % NUMBERS
        self._last = int(numbers[-1])
        # A step back, or a count that began again, says nothing of what was lost.
        return np.where(steps > _LONGEST_GAP_PACKETS, 0, np.maximum(steps - 1, 0) * PACKET)


class MuseLslStamps:
    """muse-lsl stamps by counting packets. At a loss, some versions move on by two too many."""

    from_a_clock = True

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._last_s = np.nan
        self._surplus = 2

    def skips(self, stamps_s: FloatArray) -> IntArray:
        steps = np.diff(stamps_s, prepend=self._last_s) * self._rate_hz
        self._last_s = stamps_s[-1]
        packets = np.round(np.nan_to_num((steps - 1) / PACKET).clip(0, NUMBERS)).astype(np.int64)
        # Its fit of the clock shifts the stamps a little at every packet.
        packets[(abs(steps - 1 - packets * PACKET) > 3) | (packets > _LONGEST_GAP_PACKETS)] = 0
        if ((packets > 0) & (packets <= self._surplus)).any():
            self._surplus = 0  # no version that overcounts could give this
        return np.maximum(packets - self._surplus, 0) * PACKET
