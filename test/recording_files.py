"""Small recordings for the readers' tests, and a way to read one whole."""

import numpy as np

from emg_driver.recordings import ReadOptions, open_recording


def signal(rows=600, channels=2, seed=0):
    return np.random.default_rng(seed).normal(0, 40, (rows, channels)).round(2)


def table(times, samples, header="time,AF7,AF8", time_format="{:.6f}"):
    rows = (
        ",".join([time_format.format(t), *(f"{value:.2f}" for value in row)])
        for t, row in zip(times, samples, strict=True)
    )
    return "\n".join([header, *rows]) + "\n"


def save(folder, content, name="clip.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(path, **options):
    """Return the recording, its samples, and each sample's index."""
    recording = open_recording(path, ReadOptions(**options))
    blocks = list(recording.blocks())
    assert all(len(block) for block in blocks)
    indices = np.concatenate([np.arange(block.first_index, block.end_index) for block in blocks])
    return recording, np.concatenate([block.samples for block in blocks]), indices
