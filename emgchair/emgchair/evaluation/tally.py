"""What came of labelled clips, counted in the same way for every method."""

import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from emg_access.method import REST

NO_COMMAND = "none"
SEVERAL = "several"


@dataclass(frozen=True)
class Outcome:
    """What came of one clip, or of one epoch of it."""

    name: str
    label: str
    #: The command that it should give, or `NO_COMMAND`, and what it gave, which may be `SEVERAL`.
    expected: str
    given: str
    #: The time of each command, and the command.
    commands: tuple[tuple[float, str], ...]
    seconds: float
    #: Nothing was meant in it, so its commands are false ones.
    everyday: bool
    bad_signal_s: float = 0.0
    delay_s: float | None = None

    @property
    def correct(self) -> bool:
        return self.given == self.expected

    @property
    def wrong(self) -> list[tuple[float, str]]:
        return [each for each in self.commands if each[1] != self.expected]


def sole_command(commands: Sequence[tuple[float, str]]) -> str:
    return SEVERAL if len(commands) > 1 else commands[0][1] if commands else NO_COMMAND


@dataclass(frozen=True)
class Tally:
    outcomes: Sequence[Outcome]

    @property
    def columns(self) -> list[str]:
        return sorted({each for o in self.outcomes for each in (o.expected, o.given)})

    @property
    def mistakes(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome.correct]

    @property
    def confusion(self) -> dict[str, dict[str, int]]:
        """For each label, how many clips gave each command."""
        counts, columns = Counter((o.label, o.given) for o in self.outcomes), self.columns
        return {label: {c: counts[label, c] for c in columns} for label, _ in counts}

    @property
    def delays_s(self) -> dict[str, dict[str, float]]:
        delays: dict[str, list[float]] = {}
        for outcome in self.outcomes:
            if outcome.delay_s is not None:
                delays.setdefault(outcome.label, []).append(outcome.delay_s)
        return {
            label: {"median": round(statistics.median(each), 3), "longest": round(max(each), 3)}
            for label, each in delays.items()
        }

    @property
    def everyday_hours(self) -> float:
        return sum(outcome.seconds for outcome in self.outcomes if outcome.everyday) / 3600

    @property
    def false_commands(self) -> list[str]:
        return [c for o in self.outcomes if o.everyday for _, c in o.commands if c != REST]

    def per_hour(self, count: int) -> float | None:
        return round(count / self.everyday_hours, 2) if self.everyday_hours else None

    def to_dict(self) -> dict[str, Any]:
        clips, correct = len(self.outcomes), len(self.outcomes) - len(self.mistakes)
        commands: Counter[str] = Counter()
        for outcome in self.outcomes:
            commands[outcome.label] += len(outcome.commands)
        return {
            "clips": clips,
            "correct": correct,
            "accuracy": round(correct / clips, 4) if clips else None,
            "confusion": self.confusion,
            "commands": commands,
            "delay_s": self.delays_s,
            "everyday_hours": round(self.everyday_hours, 4),
            "false_commands": len(self.false_commands),
            "false_commands_per_hour": self.per_hour(len(self.false_commands)),
            "mistakes": [
                {
                    "file": outcome.name,
                    "label": outcome.label,
                    "expected": outcome.expected,
                    "commands": [{"t": t_s, "command": c} for t_s, c in outcome.commands],
                }
                for outcome in self.mistakes
            ],
        }
