"""What a calibration found, and what the person should do again."""

from dataclasses import asdict, dataclass
from typing import Any

from emg_features.settings import GESTURES

_ENOUGH_CLIPS = 5
_RELIABLE_SHARE = 0.8
_RARELY = 0.05
_MOST_NAMED = 8


@dataclass(frozen=True)
class GestureReport:
    """Each clip was judged by networks that had not been trained on it."""

    gesture: str
    clips: int
    heard: int
    #: In how many clips of other labels it was heard, of how many, and the labels of those.
    mistaken: int
    other_clips: int
    mistaken_in: tuple[str, ...]

    @property
    def reliable(self) -> bool:
        return (
            self.heard >= _RELIABLE_SHARE * self.clips
            and self.mistaken <= _RARELY * self.other_clips
        )

    @property
    def usable(self) -> bool:
        return self.heard > self.clips / 4 and self.mistaken <= self.other_clips / 4


@dataclass(frozen=True)
class Report:
    channels: tuple[str, ...]
    #: Why each of the other channels is not used.
    unused_channels: dict[str, str]
    gestures: tuple[GestureReport, ...]
    #: The clips to record again, each with the reason.
    redo: dict[str, str]
    everyday_labels: tuple[str, ...]

    @property
    def advice(self) -> list[str]:
        advice = []
        for each in self.gestures:
            name = each.gesture
            if not each.usable:
                advice.append(f"{name} is left out: it cannot be told from the rest. Redo it.")
            elif each.heard < _RELIABLE_SHARE * each.clips:
                advice.append(f"Redo {name}: rest, then do it briskly and the same way each time.")
            elif not each.reliable:
                rivals = " and ".join(each.mistaken_in)
                advice.append(f"{name} is too like {rivals}: make it stronger, or move the band.")
            elif each.clips < _ENOUGH_CLIPS:
                advice.append(f"Record at least {_ENOUGH_CLIPS} clips of {name}.")
        if not set(self.everyday_labels) - {"rest"}:
            advice.append("Add clips of talking, blinking and looking about, to be ignored.")
        return advice

    def to_dict(self) -> dict[str, Any]:
        gestures = [asdict(each) | {"reliable": each.reliable} for each in self.gestures]
        return asdict(self) | {"gestures": gestures, "advice": self.advice}

    def __str__(self) -> str:
        lines = [f"Channels in use: {', '.join(self.channels)}"]
        lines += [f"  not {name}, which {why}" for name, why in self.unused_channels.items()]
        if self.everyday_labels:
            lines.append(f"Learned as everyday movement: {', '.join(self.everyday_labels)}")
        lines.append("Each gesture, on clips held out from training:")
        for each in self.gestures:
            lines.append(
                f"  {each.gesture:<12} {'reliable' if each.reliable else 'UNRELIABLE':<11}"
                f"heard in {each.heard} of {each.clips}, "
                f"and wrongly in {each.mistaken} of {each.other_clips} others"
            )
        if absent := [g for g in GESTURES if all(g != each.gesture for each in self.gestures)]:
            lines.append(f"No clips of: {', '.join(absent)}")
        if self.redo:
            lines.append("Clips to record again:")
            lines += [f"  {name}: {why}" for name, why in list(self.redo.items())[:_MOST_NAMED]]
            if len(self.redo) > _MOST_NAMED:
                lines.append(f"  and {len(self.redo) - _MOST_NAMED} more")
        return "\n".join(lines + self.advice)
