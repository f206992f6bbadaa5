"""Show a recording's rate, length, channels and gaps."""

import argparse
import json
from pathlib import Path
from typing import Any

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.progress import progress
from emg_driver.recordings import Recording, open_recording
from emgchair.commands.options import add_read_options, read_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    summary = _summarise(open_recording(args.file, read_options(args)))
    print(json.dumps(summary) if args.json else _as_text(summary))
    return 0


class _Spread:
    """Each channel's standard deviation, over the samples that are numbers."""

    def __init__(self, channel_count: int) -> None:
        self.counts = np.zeros(channel_count, dtype=np.int64)
        self._means = np.zeros(channel_count)
        self._squares = np.zeros(channel_count)

    @np.errstate(all="ignore")
    def add(self, samples: FloatArray) -> None:
        # Merging centred sums keeps a small signal on a large electrode offset exact.
        is_number = np.isfinite(samples)
        counts = is_number.sum(axis=0)
        means = samples.sum(axis=0, where=is_number) / np.maximum(counts, 1)
        share = counts / np.maximum(self.counts + counts, 1)
        self._squares += np.square(samples - means).sum(axis=0, where=is_number)
        self._squares += np.square(means - self._means) * self.counts * share
        self._means += (means - self._means) * share
        self.counts += counts

    @np.errstate(all="ignore")
    def std(self) -> list[float | None]:
        values = np.sqrt(self._squares / self.counts)
        return [float(f"{value:.10g}") if np.isfinite(value) else None for value in values]


def _summarise(recording: Recording) -> dict[str, Any]:
    spread = _Spread(len(recording.channels))
    samples = gaps = end_index = 0
    for block in progress(recording.blocks(), "reading"):
        spread.add(block.samples)
        gaps += block.first_index != end_index
        samples += len(block)
        end_index = block.end_index
    return {
        "rate_hz": recording.rate_hz,
        "samples": samples,
        "channels": list(recording.channels),
        "std": spread.std(),
        "duration_s": end_index / recording.rate_hz,
        "gaps": gaps,
        "lost_samples": end_index - samples,
        "missing_values": (samples - spread.counts).tolist(),
        "left_out": recording.left_out,
    }


def _as_text(summary: dict[str, Any]) -> str:
    lost_s = summary["lost_samples"] / summary["rate_hz"]
    lines = [
        f"rate     {summary['rate_hz']:g} Hz",
        f"samples  {summary['samples']} over {summary['duration_s']:.2f} s",
        "gaps     " + (f"{summary['gaps']}, {lost_s:.3f} s in all" if summary["gaps"] else "none"),
        "",
    ]
    width = max(map(len, ["channel", *summary["channels"]]))
    lines.append(f"{'channel':{width}}  {'std':>10}")
    for name, std, missing in zip(
        summary["channels"], summary["std"], summary["missing_values"], strict=True
    ):
        note = f"  ({missing} values missing)" if missing else ""
        lines.append(f"{name:{width}}  {'-' if std is None else format(std, '.5g'):>10}{note}")
    by_reason: dict[str, list[str]] = {}
    for name, reason in summary["left_out"].items():
        by_reason.setdefault(reason, []).append(name)
    lines += ["", "left out"] * bool(by_reason)
    lines += (f"  {reason}: {', '.join(names)}" for reason, names in by_reason.items())
    return "\n".join(lines)
