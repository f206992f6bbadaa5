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
    #: Why it is not reliable, and the cure, where the clips show that.
    cause: str = ""

    @property
    def mostly_heard(self) -> bool:
        return self.heard >= _RELIABLE_SHARE * self.clips

    @property
    def reliable(self) -> bool:
        return self.mostly_heard and self.mistaken <= _RARELY * self.other_clips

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
    #: The gestures that the profile holds, and whether its stop lets the chair keep a speed.
    kept: tuple[str, ...] = ()
    latches: bool = False
    quick_winks: bool = False

    @property
    def advice(self) -> list[str]:
        advice = list(filter(None, map(self._advice_on, self.gestures)))
        if self.kept and not self.latches:
            stop = "brow_double is not counted on, as it was not heard often enough"
            why = stop if "brow_double" in self.kept else "there is no stop gesture"
            advice.append(f"The chair will move only while a gesture is held: {why}.")
        if self.quick_winks and not any("blink" in label for label in self.everyday_labels):
            advice.append("Quick winks are much like blinks. Record blinks too, before driving.")
        elif not set(self.everyday_labels) - {"rest"}:
            advice.append("Add clips of talking, blinking and looking about, to be ignored.")
        return advice

    def _advice_on(self, each: GestureReport) -> str:
        name = each.gesture
        if not each.usable and name not in self.kept:
            return (
                f"{name} is left out: {each.cause or 'it cannot be told from the rest'}. Redo it."
            )
        if each.cause:
            return f"Redo {name}: {each.cause}."
        if not each.mostly_heard:
            return f"Redo {name}: rest, then do it briskly and the same way each time."
        if not each.reliable:
            rivals = " and ".join(each.mistaken_in)
            return f"{name} is too like {rivals}: make it stronger, or move the band."
        return f"Record at least {_ENOUGH_CLIPS} clips of {name}." * (each.clips < _ENOUGH_CLIPS)

    def verdict(self, each: GestureReport) -> str:
        """With fewer than five tries, one slip would turn it."""
        if not each.usable:
            return "not counted on" if each.gesture in self.kept else "left out"
        if each.clips < _ENOUGH_CLIPS:
            return "too few tries"
        return "reliable" if each.reliable else "unreliable"

    def to_dict(self) -> dict[str, Any]:
        gestures = [
            asdict(each) | {"reliable": each.reliable, "verdict": self.verdict(each)}
            for each in self.gestures
        ]
        return asdict(self) | {"gestures": gestures, "advice": self.advice}

    def __str__(self) -> str:
        lines = [f"Channels in use: {', '.join(self.channels)}"]
        lines += [f"  not {name}, which {why}" for name, why in self.unused_channels.items()]
        if self.everyday_labels:
            lines.append(f"Learned as everyday movement: {', '.join(self.everyday_labels)}")
        lines.append("Each gesture, on clips held out from training:")
        for each in self.gestures:
            verdict = self.verdict(each).replace("unreliable", "UNRELIABLE")
            lines.append(
                f"  {each.gesture:<12} {verdict:<15}"
                f"heard in {each.heard} of {each.clips}, "
                f"and wrongly in {each.mistaken} of {each.other_clips} others"
            )
        if absent := [g for g in GESTURES if all(g != each.gesture for each in self.gestures)]:
            lines.append(f"No clips of: {', '.join(absent)}")
        if self.quick_winks:
            lines.append("The winks are quick, so each turns the chair by one step.")
        if self.redo:
            lines.append("Clips to record again:")
            lines += [f"  {name}: {why}" for name, why in list(self.redo.items())[:_MOST_NAMED]]
            if len(self.redo) > _MOST_NAMED:
                lines.append(f"  and {len(self.redo) - _MOST_NAMED} more")
        return "\n".join(lines + self.advice)
