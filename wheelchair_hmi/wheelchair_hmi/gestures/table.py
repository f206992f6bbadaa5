"""The logic table: which gesture a trigger and a steady pattern make together."""

from emg_classifier.classifier import Pattern
from emg_features.triggers import Trigger

#: Rows are read from the top. A missing cell is noise. The profile binds gestures to commands.
#: The paper drops a stop when the pattern is EC or RJM; here it always counts, and comes first.
TABLE: dict[Trigger, dict[Pattern, str]] = {
    Trigger.FDCT: dict.fromkeys(Pattern, "brow_double"),
    Trigger.FSCT: {Pattern.NR: "brow"},
    Trigger.LECT: {Pattern.EC: "left_wink"},
    Trigger.RECT: {Pattern.EC: "right_wink"},
    Trigger.NT: {Pattern.RJM: "jaw"},
}


def look_up(triggers: int, pattern: int) -> str:
    """Return the gesture for a bit mask of triggers and a pattern, or ""."""
    for trigger, row in TABLE.items():
        if triggers & trigger and (gesture := row.get(Pattern(pattern))):
            return gesture
    return ""
