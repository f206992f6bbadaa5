"""How well an access profile does on labelled clips."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from emg_access.listener import Reading
from emg_access.method import REST
from emg_access.profile import AccessProfile
from emgchair.evaluation.tally import NO_COMMAND, Outcome, sole_command

#: A jaw clip has rest around its activity, so this much of it is enough.
_ACTIVE_SHARE = 1 / 3


def judge(
    profile: AccessProfile, name: str, label: str, readings: Iterable[Reading], epoch_s: float = 0.0
) -> Iterator[Outcome]:
    """Yield the outcome of the clip, or of each `epoch_s` of it."""
    expected = profile.model.command_for(label) or NO_COMMAND
    everyday = expected in (NO_COMMAND, REST)
    state, start_s = REST, 0.0
    for _, steps in groupby(readings, lambda r: (r.t_s - 1e-3) // epoch_s if epoch_s else 0):
        fired, states, end_s = [], Counter[str](), start_s
        for step in steps:
            state, end_s = step.command or state, step.t_s
            states[state] += 1
            if step.command:
                fired.append(step)
        commands = tuple((step.t_s, step.command) for step in fired)
        given = _activity(states) if profile.method == "jaw" else sole_command(commands)
        outcome = Outcome(name, label, expected, given, commands, end_s - start_s, everyday)
        timed = outcome.correct and fired and not everyday
        yield replace(outcome, delay_s=fired[0].delay_s) if timed else outcome
        start_s = end_s


def _activity(states: Counter[str]) -> str:
    total, resting = states.total(), states.pop(REST, 0)
    return states.most_common(1)[0][0] if total - resting >= _ACTIVE_SHARE * total else REST
