"""The totals and the plot of a night with the jaw monitor."""

import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emg_access.jaw_monitor.episodes import NO_SIGNAL, Episode
from emg_access.jaw_monitor.model import CLENCH_LABELS
from emg_access.method import REST
from emg_common.files import write_atomically

PLOT_FORMATS = ("png", "pdf", "svg")
_BINS = 48


def totals(episodes: Sequence[Episode]) -> dict[str, Any]:
    seconds: dict[str, float] = {}
    for episode in episodes:
        seconds[episode.label] = seconds.get(episode.label, 0.0) + episode.seconds
    clenches = [episode.seconds for episode in episodes if episode.label in CLENCH_LABELS]
    heard_h = (sum(seconds.values()) - seconds.get(NO_SIGNAL, 0.0)) / 3600
    return {
        "hours": round(sum(seconds.values()) / 3600, 4),
        "seconds": {label: round(total, 1) for label, total in sorted(seconds.items())},
        "episodes": dict(Counter(e.label for e in episodes if e.label not in (REST, NO_SIGNAL))),
        "clenches_per_hour": round(len(clenches) / heard_h, 1) if heard_h > 1e-6 else None,
        "longest_clench_s": max(clenches, default=0.0),
        "alarms": sum(episode.alarm for episode in episodes),
    }


def headline(facts: dict[str, Any]) -> str:
    count = sum(facts["episodes"].get(label, 0) for label in CLENCH_LABELS)
    longest_s, lost_s = facts["longest_clench_s"], facts["seconds"].get(NO_SIGNAL, 0)
    return (
        f"{facts['hours']:.2f} h. Clenches: {count}, the longest {longest_s:.1f} s. "
        f"Alarms: {facts['alarms']}. No signal for {lost_s / 60:.1f} min."
    )


def save_plot(episodes: Sequence[Episode], path: Path) -> None:
    """Draw when each activity happened, how much clenching there was, and each clench's length."""
    from matplotlib.figure import Figure

    end_s = max(episode.start_s + episode.seconds for episode in episodes)
    unit, unit_s = ("hours", 3600) if end_s > 7200 else ("minutes", 60)
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    timeline, amount, lengths = figure.subplots(3, sharex=True)
    figure.suptitle(headline(totals(episodes)))

    labels = sorted({episode.label for episode in episodes} - {REST})
    for row, label in enumerate(labels):
        spans = [(e.start_s / unit_s, e.seconds / unit_s) for e in episodes if e.label == label]
        colour = "grey" if label == NO_SIGNAL else "C3" if label in CLENCH_LABELS else "C0"
        timeline.broken_barh(spans, (row - 0.35, 0.7), color=colour, linewidth=0.5)
    timeline.set_yticks(range(len(labels)), labels, parse_math=False)

    clenches = [episode for episode in episodes if episode.label in CLENCH_LABELS]
    edges_s = np.linspace(0, max(end_s, 1.0), _BINS + 1)
    clenched_s = np.zeros(_BINS + 1)
    for each in clenches:
        clenched_s += np.clip(edges_s - each.start_s, 0, each.seconds)
    amount.stairs(100 * np.diff(clenched_s) / edges_s[1], edges_s / unit_s, fill=True, color="C3")
    amount.set_ylabel("time clenching (%)")

    for alarm, marker, name in ((False, ".", "clench"), (True, "^", "with alarm")):
        chosen = [each for each in clenches if each.alarm == alarm]
        starts = [each.start_s / unit_s for each in chosen]
        lengths.plot(starts, [each.seconds for each in chosen], marker, label=name)
    lengths.set(ylabel="length (s)", xlabel=f"{unit} from the start", ylim=(0, None))
    lengths.legend(loc="upper right")
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=120)
    write_atomically(path, picture.getvalue())
