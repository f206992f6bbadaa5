"""Small recordings for the readers' tests, and a way to read one whole."""

import io
import json
import re
import struct
import wave
from datetime import datetime, timedelta
from itertools import chain, zip_longest

import numpy as np
import pyedflib
from pyedflib.highlevel import make_signal_header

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


def with_columns(header, columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "".join(f"{line}\n" for line in [*header, *rows])


def clock_text(times_s, pattern="%Y-%m-%d %H:%M:%S.{ms}", start=datetime(2024, 2, 1, 12, 59, 59)):
    moments = (start + timedelta(milliseconds=round(t * 1000)) for t in times_s)
    return [m.strftime(pattern).format(ms=f"{m.microsecond // 1000:03}") for m in moments]


def text_layouts(index):
    """Return, by name, each program's file of the samples `signal(len(index), 8)` at `index`.

    With the file come its rate and its channels.
    """
    values = list(signal(len(index), 8).T)
    zero, noise = ["0.000"] * len(index), signal(len(index), 1, seed=5)[:, 0]
    unix_s = [f"{1_700_000_000 + i / 250:.6f}" for i in index]
    clock = clock_text(index / 250, "%H:%M:%S.{ms}")
    pins = [f"ch{i}" for i in range(1, 9)]
    muse = ["TP9", "AF7", "AF8", "TP10"]
    cyton = [index % 256, *values, noise, zero, zero]
    title = ["%OpenBCI Raw EEG Data", "%Number of channels = 8", "%Sample Rate = 250.0 Hz"]
    old = [title[0], "%", title[2], "%First Column = SampleIndex"]
    v5 = ["Sample Index", *(f"EXG Channel {i}" for i in range(8))]
    v5 += [*(f"Accel Channel {i}" for i in range(3)), "Other", "Other", "Analog Channel 0"]
    v5 += ["Timestamp", "Timestamp (Formatted)"]
    v3 = with_columns(old, [*cyton, clock], ", ")
    bands = [f"{band}_{name}" for band in ("Delta", "Alpha") for name in muse]
    monitor = ["TimeStamp", *bands, *(f"RAW_{name}" for name in muse), "AUX_RIGHT", "HSI_TP9"]
    monitor_lines = with_columns(
        [",".join([*monitor, "Elements"])],
        [clock_text(index / 256), *[noise] * 8, *values[:4], noise, zero],
    ).splitlines(keepends=True)
    for row in (90, 1):
        event = monitor_lines[row].split(",")[0] + "," * len(monitor) + "/muse/elements/blink\n"
        monitor_lines.insert(row, event)
    device = {"sampling rate": 1000, "column": ["nSeq", "I1", "O1", "A1", "A2"], "time": "9:39:1.0"}
    opensignals = [
        "# OpenSignals Text File Format. Version 1",
        "# " + json.dumps({"20:16": device}),
    ]
    emotiv = [
        "title:a, start timestamp:1700000000.0, sampling rate:mot_64;eeg_256, version:2.1",
        "Timestamp,OriginalTimestamp,EEG.Counter,EEG.Interpolated,EEG.AF3,EEG.F7,EEG.RawCq,"
        "MarkerType,CQ.AF3,POW.AF3.Theta",
    ]
    muse_s = [f"{1_700_000_000 + i / 256:.3f}" for i in index]
    blank = [""] * len(index)
    return {
        "openbci-v2": (with_columns(old, cyton, ", "), 250, pins),
        "openbci-v3": (v3, 250, pins),
        "openbci-v3-commas": (re.sub(r"(?<=\d)\.(?=\d+,)", ",", v3), 250, pins),
        "openbci-v4": (
            with_columns(title, [*cyton, clock, 1_700_000_000_000 + 4 * index], ", "),
            250,
            pins,
        ),
        "openbci-v4-ganglion": (
            with_columns(
                [title[0], "%Number of channels = 4", "%Sample Rate = 200.0 Hz"],
                [index % 201, *values[:4], noise, zero, zero, clock_text(index / 200, "%T.{ms}")],
                ", ",
            ),
            200,
            pins[:4],
        ),
        "openbci-v5": (
            with_columns(
                [*title, "%Board = OpenBCI_GUI$BoardCytonSerial", ", ".join(v5)],
                [*cyton, zero, zero, noise, unix_s, clock_text(index / 250)],
                ", ",
            ),
            250,
            pins,
        ),
        "brainflow": (with_columns([], [*cyton, *[zero] * 10, unix_s, zero], "\t"), 250, pins),
        "muse-lsl-direct": (
            with_columns(
                [",TP9,AF7,AF8,TP10,Right AUX,timestamps"], [range(len(index)), *values[:5], muse_s]
            ),
            256,
            muse,
        ),
        "mind-monitor": ("".join(monitor_lines), 256, muse),
        "opensignals": (
            with_columns(
                [*opensignals, "# EndOfHeader"], [index % 16, zero, zero, *values[:2], blank], "\t"
            ),
            1000,
            ["A1", "A2"],
        ),
        "emotivpro": (
            with_columns(
                emotiv, [muse_s, muse_s, index % 256, zero, *values[:2], noise, blank, zero, noise]
            ),
            256,
            ["AF3", "F7"],
        ),
    }


def write_edf(path, signals, file_type=pyedflib.FILETYPE_EDFPLUS):
    """Write (label, unit, rate, values) signals, with another library than the one we read with."""
    top = (
        2**23 - 1 if file_type in (pyedflib.FILETYPE_BDF, pyedflib.FILETYPE_BDFPLUS) else 2**15 - 1
    )
    headers = [
        make_signal_header(label, unit, rate_hz, -500, 500, -top, top)
        for label, unit, rate_hz, _ in signals
    ]
    with pyedflib.EdfWriter(str(path), len(signals), file_type) as writer:
        writer.setSignalHeaders(headers)
        writer.writeSamples([np.ascontiguousarray(values) for *_, values in signals])
    return path


def xdf_chunk(tag, content):
    return struct.pack("<BIH", 4, len(content) + 2, tag) + content


def xdf_stream(number, name, kind, rate_hz, labels, times_s, samples, unit="microvolts"):
    """Return a stream's chunks, in which a stamp is left out wherever it can be deduced."""
    channels = "".join(f"<channel><label>{x}</label><unit>{unit}</unit></channel>" for x in labels)
    xml = (
        f"<info><name>{name}</name><type>{kind}</type><channel_count>{len(labels)}</channel_count>"
        f"<nominal_srate>{rate_hz}</nominal_srate><channel_format>double64</channel_format>"
        f"<desc><channels>{channels}</channels></desc></info>"
    )
    stream_id = struct.pack("<I", number)
    is_due = np.isclose(np.diff(times_s, prepend=np.nan) * rate_hz, 1)
    rows = [
        (b"\0" if due else struct.pack("<Bd", 8, t)) + row.astype("<f8").tobytes()
        for due, t, row in zip(is_due, times_s, samples, strict=True)
    ]
    parts = (rows[start : start + 50] for start in range(0, len(rows), 50))
    return [xdf_chunk(2, stream_id + xml.encode())] + [
        xdf_chunk(3, stream_id + bytes([1, len(part)]) + b"".join(part)) for part in parts
    ]


def xdf_file(*streams):
    markers = (
        b"c\0\0\0<info><name>cues</name><type>Markers</type><channel_count>1</channel_count>"
        b"<nominal_srate>0</nominal_srate><channel_format>string</channel_format></info>"
    )
    start = [xdf_chunk(1, b"<info><version>1.0</version></info>"), xdf_chunk(2, markers)]
    mixed = chain.from_iterable(zip_longest(*streams, fillvalue=b""))
    return b"".join([b"XDF:", *start, *mixed])


def wav_file(counts, rate_hz):
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((counts.shape[1], 2, rate_hz, 0, "NONE", ""))
        file.writeframes(counts.astype("<i2").tobytes())
    return content.getvalue()
