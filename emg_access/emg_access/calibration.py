"""Makes the profile of an access method from labelled clips."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from emg_access.jaw_monitor.training import fit_jaw
from emg_access.listener import listen_to
from emg_access.method import PRESS, Model
from emg_access.morse_code.model import Morse
from emg_access.morse_code.training import fit_morse
from emg_access.profile import AccessProfile
from emg_access.switch import training
from emg_access.switch.contact import Contact
from emg_access.whispered_words.training import fit_word_templates, fit_words
from emg_classifier.profile_file import same_rate
from emg_common.errors import UserError
from emg_driver.recordings.channels import channel_key
from emg_driver.recordings.clips import Clip


@dataclass(frozen=True)
class Choices:
    preset: str = "default"
    #: The labels that press, for a switch, a click or a Morse key. Empty takes the usual ones.
    gestures: tuple[str, ...] = ()
    #: The switch's user threshold in the signal's units, or the click's in standard deviations.
    threshold: float | None = None
    #: Other people's clips, for the jaw monitor to learn from as well.
    others: Sequence[Sequence[Clip]] = ()
    #: A switch or click ignores a press that follows a release this soon.
    ignore_repeats_s: float = 0.0


def calibrate(
    method: str, clips: Sequence[Clip], choices: Choices | None = None
) -> tuple[AccessProfile, dict[str, Any]]:
    """Return the profile, and what was found."""
    choices = choices or Choices()
    rate_hz, channels = round(clips[0].signal.rate_hz, 2), clips[0].signal.channels
    paper = choices.preset == "paper"
    found: dict[str, Any] = {}
    model: Model
    if method in ("switch", "click"):
        model, channels = _fit_press(method, clips, choices)
        found = {"gestures": list(model.gestures), "threshold": round(model.threshold, 4)}
    elif method == "jaw":
        if not all(same_rate(rate_hz, other[0].signal.rate_hz) for other in choices.others):
            raise UserError(f"the other people's clips must be at {rate_hz:g} Hz too")
        for other in choices.others:
            if absent := _absent(channels, other[0]):
                raise UserError(f"{other[0].name} is from another montage: it lacks {absent}")
        others = [[clip.only(channels) for clip in other] for other in choices.others]
        model = fit_jaw(clips, others, "selected" if paper else "context")
        found = {"labels": list(model.labels)}
    elif method == "morse":
        model, channels = fit_morse(clips, paper, choices.gestures)
        if isinstance(model, Morse):
            timing = ("dit_s", "dah_s", "gap_s", "mode_hold_s")
            found = {name: round(getattr(model, name), 3) for name in timing}
    elif paper:
        model = fit_word_templates(clips)
    else:
        model, accuracy = fit_words(clips)
        found = {"cross_validated_accuracy": accuracy and round(accuracy, 3)}
    profile = AccessProfile(method, choices.preset, rate_hz, channels, model)
    profile = AccessProfile.from_json(profile.to_json(), "from these clips")  # it must open again
    facts = {"method": method, "preset": choices.preset, "channels": list(channels)}
    return profile, facts | found | {"warnings": _warnings(profile, clips)}


def _absent(channels: Sequence[str], clip: Clip) -> str:
    keys = set(map(channel_key, clip.signal.channels))
    return ", ".join(name for name in channels if channel_key(name) not in keys)


def _fit_press(
    method: str, clips: Sequence[Clip], choices: Choices
) -> tuple[Contact, tuple[str, ...]]:
    switch = method == "switch"
    gestures = training.choose_gestures(clips, choices.gestures)
    if choices.preset == "paper":
        gauge = training.paper_switch(clips[0].signal.rate_hz) if switch else training.PAPER_CLICK
        fit = training.fit_paper(clips, gauge, gestures)
    else:
        fit = training.fit_contact(clips, training.SWITCH if switch else training.CLICK, gestures)
    contact = replace(fit.contact, threshold=choices.threshold or fit.contact.threshold)
    return replace(contact, ignore_repeats_s=choices.ignore_repeats_s), fit.channels


def _warnings(profile: AccessProfile, clips: Sequence[Clip]) -> list[str]:
    """Name the labels whose own calibration clips the profile gets wrong."""
    if profile.method == "jaw":
        return []
    wrong: dict[str, list[bool]] = {}
    for clip in clips:
        expected = profile.model.command_for(clip.label)
        given = {each.command for each in listen_to(profile, clip.signal)} - {""}
        wrong.setdefault(clip.label, []).append(given != {expected} - {""})
    warnings = []
    for label, each in wrong.items():
        if sum(each) > 0.2 * len(each):
            expected = profile.model.command_for(label)
            what = (
                f"do not give {'a ' * (expected == PRESS)}{expected}"
                if expected
                else "give a command"
            )
            warnings.append(f"{sum(each)} of {len(each)} clips of {label} {what}")
    return warnings
