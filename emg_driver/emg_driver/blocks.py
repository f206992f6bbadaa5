"""The unit in which samples travel."""

from dataclasses import dataclass

from emg_common.arrays import FloatArray

MIN_RATE_HZ = 128.0
MAX_RATE_HZ = 10_000.0


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples, one row each and one column for each channel.

    Values are microvolts where the scale is known. `first_index` counts from the start of the
    stream, lost samples included, so a block that does not start at the last one's `end_index`
    follows a gap.
    """

    rate_hz: float
    channels: tuple[str, ...]
    first_index: int
    samples: FloatArray

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def end_index(self) -> int:
        return self.first_index + len(self.samples)

    def cut(self, start: int, stop: int) -> "Block":
        """Return rows `start` to `stop`, at their own place in the stream."""
        return Block(
            self.rate_hz, self.channels, self.first_index + start, self.samples[start:stop]
        )
