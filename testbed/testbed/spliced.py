"""Real gestures added onto other people's real everyday signal. No recording of a ride exists."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import signal

from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.clips import find_clips

CHANNELS = ("TP9", "AF7", "AF8", "TP10")
RATE_HZ = 256.0
PACKET = 12
LOSSES = ("marked", "unmarked", "nan")
_LEAD = round(0.1 * RATE_HZ)
_FADE = round(0.1 * RATE_HZ)
_SECOND = round(RATE_HZ)


def read(path) -> Block:
    """Return a Muse recording as one block, with any gap closed."""
    blocks = open_recording(path, ReadOptions(channels=CHANNELS)).blocks()
    return Block(RATE_HZ, CHANNELS, 0, np.concatenate([block.samples for block in blocks]))


def backgrounds(data: Path) -> dict[str, Block]:
    return {p.name.partition(".")[0]: read(p) for p in sorted(data.glob("muse-everyday/*.gz"))}


def gesture_clips(folder: Path) -> dict[str, list[Block]]:
    found = find_clips(folder)
    return {label: list(map(read, paths)) for label, paths in found.items() if label != "rest"}


def from_onset(clip: Block):
    """Cut a clip 0.1 s before its muscles rise. A blink, which often comes first, has no muscle."""
    muscle = signal.sosfiltfilt(
        signal.butter(4, 62, "high", fs=RATE_HZ, output="sos"), clip.samples, 0
    )
    width = round(0.06 * RATE_HZ)
    power = signal.fftconvolve(muscle**2, np.ones((width, 1)) / width, "valid", axes=0)
    level = np.log(power + 1e-3).mean(axis=1)
    ahead = np.lib.stride_tricks.sliding_window_view(level, _SECOND // 2)
    low, high = np.quantile(level, 0.05), np.median(level[len(level) // 2 :])
    risen = (np.quantile(ahead, 0.2, axis=1) > low + 0.5 * (high - low)) & (
        ahead[:, 0] > low + 0.5 * (high - low)
    )
    samples = clip.samples[max(int(risen.argmax()) + width // 2 - _LEAD, 0) :]
    return samples - samples[:width].mean(axis=0)


def lose_packets(block: Block, share, how, rng, run=1) -> list[Block]:
    """Lose `share` of the packets, `run` at a time, in one of the ways of `LOSSES`."""
    starts = rng.random(len(block) // PACKET + 1) < share / run
    lost = np.convolve(starts, np.ones(run))[: len(starts)].repeat(PACKET)[: len(block)] > 0
    return lose(block, lost, how)


def lose(block: Block, lost, how) -> list[Block]:
    """Return what arrives when the rows that are true in `lost` do not."""
    if how == "nan":
        return [replace(block, samples=np.where(lost[:, None], np.nan, block.samples))]
    if how == "unmarked":
        return [replace(block, samples=block.samples[~lost])]
    edges = np.flatnonzero(np.diff(np.r_[False, ~lost, False])).tolist()
    return [block.cut(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


class SplicedSignal:
    """A background, on which the rider's gestures are laid as they act."""

    def __init__(self, background: Block, gestures, rng, start_s=0.0) -> None:
        """`gestures` has each label's clips, cut by `from_onset`."""
        self._background, self._gestures, self._rng = background.samples, gestures, rng
        self._start, self._index = round(start_s * RATE_HZ), 0
        #: Each gesture under way: its samples, its first index, and where it was let go.
        self._layers = []

    def act(self, label: str) -> None:
        for layer in self._layers:
            layer[2] = min(layer[2], self._index)
        if label != "rest":
            clips = self._gestures[label]
            self._layers.append([clips[self._rng.integers(len(clips))], self._index, np.inf])

    def read(self, count: int) -> Block:
        at = self._index + np.arange(count)
        samples = self._background[_to_and_fro(self._start + at, len(self._background) - 1)]
        for clip, first, let_go in self._layers:
            rows, tail = at - first, len(clip) - _SECOND
            rows = np.where(rows < tail, rows, tail + _to_and_fro(rows - tail, _SECOND - 1))
            gain = np.clip(np.minimum((at - first) / 8, 1 - (at - let_go) / _FADE), 0, 1)
            samples = samples + gain[:, None] * clip[rows]
        self._index += count
        self._layers = [each for each in self._layers if each[2] + _FADE > self._index]
        return Block(RATE_HZ, CHANNELS, self._index - count, samples)


def _to_and_fro(steps, last):
    return last - abs(steps % (2 * last) - last)
