"""A score in plain words and tables, for the terminal and the report alike."""

from emgchair.evaluation.scoring import Score
from emgchair.evaluation.tally import NO_COMMAND, Outcome, Tally

COMMAND_WORDS = {
    "SU": "speed up",
    "SD": "slow down",
    "ST": "stop",
    "TL": "turn left",
    "TR": "turn right",
    NO_COMMAND: "nothing",
}
_MOST_NAMED = 10


def headlines(score: Score) -> list[str]:
    facts = score.to_dict()
    lines = [
        f"{facts['correct']} of {facts['clips']} clips gave their own command and no other.",
        f"{facts['clips_with_wrong_command']} gave a command that was not meant.",
    ]
    if facts["everyday_hours"]:
        lines.append(
            f"False commands: {facts['false_commands']} in {facts['everyday_hours'] * 60:.1f} "
            f"minutes of everyday clips, or {facts['false_commands_per_hour']:g} an hour "
            f"({facts['false_motion_per_hour']:g} an hour would move the chair)."
        )
    if facts["bad_signal_share"] is not None:
        lines.append(
            f"The signal was settling or bad for {facts['bad_signal_share']:.1%} of the time."
        )
    return lines


def confusion_rows(tally: Tally, unit: str = "clips") -> list[list[str]]:
    rows = ([label, *map(str, row.values())] for label, row in tally.confusion.items())
    return [[f"{unit} of", *tally.columns], *rows]


def delay_rows(score: Score) -> list[list[str]]:
    rows = [
        [
            label,
            "its end" if label.startswith("brow") else "its onset",
            *(f"{seconds * 1000:.0f} ms" for seconds in delays.values()),
        ]
        for label, delays in score.delays_s.items()
    ]
    return [["delay of", "from", "median", "longest"], *rows] if rows else []


def describe(mistake: Outcome) -> str:
    given = ", ".join(f"{COMMAND_WORDS[c]} at {t_s:.1f} s" for t_s, c in mistake.commands)
    return f"expected {COMMAND_WORDS[mistake.expected]}, got {given or 'nothing'}"


def as_text(score: Score) -> str:
    mistakes = [f"{each.name}: {describe(each)}" for each in score.mistakes]
    if len(mistakes) > _MOST_NAMED:
        mistakes[_MOST_NAMED:] = [f"and {len(mistakes) - _MOST_NAMED} more mistakes"]
    parts = [_aligned(confusion_rows(score)), _aligned(delay_rows(score)), mistakes]
    return "\n\n".join("\n".join(lines) for lines in [*parts, headlines(score)] if lines)


def access_text(tally: Tally, unit: str) -> str:
    """`unit` is what was scored: clips or epochs."""
    facts, rows = tally.to_dict(), confusion_rows(tally, unit)
    medians = {label: f"{each['median'] * 1000:.0f} ms" for label, each in tally.delays_s.items()}
    rows = [[*rows[0], "median delay"], *([*row, medians.get(row[0], "")] for row in rows[1:])]
    lines = [*_aligned(rows), "", f"{facts['correct']} of {facts['clips']} {unit} are right."]
    if facts["everyday_hours"]:
        lines.append(
            f"False commands: {facts['false_commands']} in {facts['everyday_hours'] * 60:.1f} "
            f"minutes, or {facts['false_commands_per_hour']:g} an hour."
        )
    return "\n".join(lines)


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])
        for first, *others in rows
    ]
