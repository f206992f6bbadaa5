"""How fast recordings are read, and whether their length costs memory.

Usage: python bench/reading.py [FOLDER], where FOLDER holds long muse-lsl files to time as well.
"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from emg_driver.blocks import Block
from emg_driver.recordings import open_recording
from emg_driver.recordings.writer import CsvWriter
from testbed.recording_files import signal, wav_file, write_edf, xdf_file, xdf_stream

RATE_HZ = 1000
NAMES = ("a", "b", "c", "d")


def read_all(paths):
    """Return the seconds of signal."""
    return sum(len(b) / b.rate_hz for path in paths for b in open_recording(path).blocks())


def cpu_s(work):
    start_s = time.process_time()
    work()
    return time.process_time() - start_s


def peak_bytes(path):
    tracemalloc.start()
    read_all([path])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def write_formats(folder, seconds):
    samples = signal(seconds * RATE_HZ, len(NAMES))
    paths = {name: folder / f"{name}-{seconds}" for name in ("CSV", "EDF", "XDF", "WAV")}
    with CsvWriter(paths["CSV"], RATE_HZ, NAMES) as writer:
        writer.write(Block(RATE_HZ, NAMES, 0, samples))
    write_edf(paths["EDF"], [(name, "uV", RATE_HZ, samples[:, i]) for i, name in enumerate(NAMES)])
    times_s = np.arange(len(samples)) / RATE_HZ
    paths["XDF"].write_bytes(xdf_file(xdf_stream(1, "s", "EMG", RATE_HZ, NAMES, times_s, samples)))
    paths["WAV"].write_bytes(wav_file(samples, RATE_HZ))
    return paths


def growth(short, long):
    read_all([short])  # import the format's library first
    slower = cpu_s(lambda: read_all([long])) / cpu_s(lambda: read_all([short]))
    peak = peak_bytes(long)
    larger = peak / peak_bytes(short)
    return f"{slower:.1f} x the time, {larger:.2f} x the memory ({peak / 1e6:.0f} MB)"


def main():
    for folder in sys.argv[1:]:
        paths = sorted(Path(folder).glob("*.csv*"))
        ours = cpu_s(lambda paths=paths: read_all(paths))
        plain = cpu_s(
            lambda paths=paths: [
                np.loadtxt(p, delimiter=",", skiprows=1, usecols=range(5)) for p in paths
            ]
        )
        print(f"{folder}: {read_all(paths) / ours:.0f} x real time ({ours:.1f} s of CPU),")
        print(f"  {plain / ours:.2f} x the speed of numpy.loadtxt on the same columns")
    with tempfile.TemporaryDirectory() as scratch:
        short, long = (write_formats(Path(scratch), seconds) for seconds in (300, 3000))
        for name in short:
            print(f"{name}, ten times as long: {growth(short[name], long[name])}", flush=True)


if __name__ == "__main__":
    main()
