"""How well an access profile does on labelled clips."""

import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from emg_access.listener import Reading
from emg_access.method import REST
from emg_access.profile import AccessProfile

NOTHING = "none"
SEVERAL = "several"
#: A jaw clip has rest around its activity, so this much of it is enough.
_ACTIVE_SHARE = 1 / 3


@dataclass(frozen=True)
class Trial:
    """What came of one clip, or of one epoch of it."""

    name: str
    label: str
    expected: str
    given: str
    commands: tuple[Reading, ...]
    seconds: float

    @property
    def correct(self) -> bool:
        return self.given == self.expected


def judge(
    profile: AccessProfile, name: str, label: str, readings: Iterable[Reading], epoch_s: float = 0.0
) -> Iterator[Trial]:
    """Yield a trial for the clip, or for each `epoch_s` of it."""
    expected = profile.model.command_for(label) or NOTHING
    state, start_s = REST, 0.0
    for _, steps in groupby(readings, lambda r: (r.t_s - 1e-3) // epoch_s if epoch_s else 0):
        commands, states, end_s = [], Counter[str](), start_s
        for step in steps:
            state, end_s = step.command or state, step.t_s
            states[state] += 1
            if step.command:
                commands.append(step)
        if profile.method == "jaw":
            total, resting = states.total(), states.pop(REST, 0)
            active = total - resting >= _ACTIVE_SHARE * total
            given = states.most_common(1)[0][0] if active else REST
        else:
            given = SEVERAL if len(commands) > 1 else commands[0].command if commands else NOTHING
        yield Trial(name, label, expected, given, tuple(commands), end_s - start_s)
        start_s = end_s


def summarise(trials: Sequence[Trial]) -> dict[str, Any]:
    """Return the score. False commands are counted where nothing was meant."""
    columns = sorted({t.expected for t in trials} | {t.given for t in trials})
    counts = Counter((trial.label, trial.given) for trial in trials)
    labels = sorted({trial.label for trial in trials})
    idle = [trial for trial in trials if trial.expected in (NOTHING, REST)]
    hours = sum(trial.seconds for trial in idle) / 3600
    false = sum(each.command != REST for trial in idle for each in trial.commands)
    delays: dict[str, list[float]] = {}
    for trial in trials:
        if trial.correct and trial.commands and trial.expected != REST:
            delays.setdefault(trial.label, []).append(trial.commands[0].delay_s)
    correct = sum(trial.correct for trial in trials)
    return {
        "clips": len(trials),
        "correct": correct,
        "accuracy": round(correct / len(trials), 4) if trials else None,
        "confusion": {label: {c: counts[label, c] for c in columns} for label in labels},
        "commands": {
            label: sum(len(t.commands) for t in trials if t.label == label) for label in labels
        },
        "delay_s": {
            label: {"median": round(statistics.median(each), 3), "longest": round(max(each), 3)}
            for label, each in delays.items()
        },
        "everyday_hours": round(hours, 4),
        "false_commands": false,
        "false_commands_per_hour": round(false / hours, 2) if hours else None,
        "mistakes": [
            {
                "file": trial.name,
                "label": trial.label,
                "expected": trial.expected,
                "commands": [{"t": each.t_s, "command": each.command} for each in trial.commands],
            }
            for trial in trials
            if not trial.correct
        ],
    }
