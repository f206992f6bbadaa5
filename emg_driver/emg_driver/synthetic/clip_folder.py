"""Clips of the synthetic person, as calibration and evaluation take them."""

from collections.abc import Iterable
from pathlib import Path

from emg_driver.blocks import Block
from emg_driver.recordings.clips.gesture_names import GESTURES
from emg_driver.recordings.writer import CsvWriter
from emg_driver.synthetic.body import Stream, random_stream
from emg_driver.synthetic.movements import EVERYDAY_LABELS, LABELS, find_movement
from emg_driver.synthetic.person import DEFAULT_RATE_HZ
from emg_driver.synthetic.script import perform

_CLIP_S = 5.0
_FIRST_LABELS = 17


def _clip_number(label: str, number: int) -> int:
    """A label that is added must not change the clips of the others."""
    later, place = divmod(LABELS.index(label), _FIRST_LABELS)
    return later * 2**30 + number * _FIRST_LABELS + place


def make_clip(
    label: str, seed: int, number: int, take: int = 0, rate_hz: float = DEFAULT_RATE_HZ
) -> tuple[Block, float]:
    """Return a 5 s clip of rest, `label` and rest again, and the movement's onset in seconds."""
    find_movement(label)
    rng = random_stream(Stream.CLIP, seed, take, _clip_number(label, number))
    onset_s, length_s = round(rng.uniform(1.4, 2.0), 2), round(rng.uniform(1.5, 2.2), 2)
    script = f"rest:{onset_s},{label}:{length_s},rest:{_CLIP_S - onset_s - length_s}"
    # Each clip is a sitting of its own, so that no two share their noise.
    return perform(script, seed, int(rng.integers(1, 2**31)), rate_hz), onset_s


def write_clip_folder(
    folder: Path | str,
    seed: int,
    clips_per_label: int,
    take: int = 0,
    rate_hz: float = DEFAULT_RATE_HZ,
    labels: Iterable[str] = ("rest", *GESTURES, *EVERYDAY_LABELS),
) -> None:
    """Write `folder/LABEL/SEED-TAKE-NN.csv`, so that several people can share one folder.

    Every third `jaw` clip is chewing, unless `chew` is a label of its own.
    """
    labels = tuple(labels)
    for label in labels:
        for number in range(clips_per_label):
            chewing = label == "jaw" and number % 3 == 2 and "chew" not in labels
            clip, _ = make_clip("chew" if chewing else label, seed, number, take, rate_hz)
            path = Path(folder, label, f"{seed}-{take}-{number + 1:02}.csv")
            with CsvWriter(path, clip.rate_hz, clip.channels, overwrite=True) as writer:
                writer.write(clip)
