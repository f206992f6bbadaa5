"""`calibrate` and `evaluate` for the access methods: every method but the wheelchair's."""

import argparse
import json
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

from emg_access.calibration import Choices, calibrate
from emg_access.clips import read_clips
from emg_access.listener import listen_to_file
from emg_access.method import METHODS
from emg_access.profile import PRESETS, AccessProfile
from emg_access.switch.contact import LONGEST_REPEAT_S
from emg_classifier.profile import METHOD
from emg_common.errors import UserError
from emg_common.progress import progress
from emg_driver.recordings.clips import clips_to_use
from emg_features.settings import GESTURES
from emgchair.commands.options import read_options
from emgchair.evaluation.access_scoring import judge
from emgchair.evaluation.summary import access_text
from emgchair.evaluation.tally import Outcome, Tally

_PRESSED = ("switch", "click")
#: The methods that each flag of `calibrate` is for.
FLAG_METHODS = {
    **dict.fromkeys(("refresh", "bind", "sensitivity", "add_to", "mark", "old_clips"), (METHOD,)),
    "preset": METHODS,
    "gesture": ("switch", "click", "morse"),
    "threshold": _PRESSED,
    "ignore_repeats": _PRESSED,
    "others": ("jaw",),
    "words": ("words",),
}


def add_calibrate_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the access methods")
    group.add_argument("--preset", choices=PRESETS, help="paper uses the published constants")
    group.add_argument(
        "--gesture", action="append", metavar="LABEL", help="a label that presses; may be repeated"
    )
    group.add_argument(
        "--threshold",
        type=float,
        metavar="N",
        help="switch: the user threshold; click: the standard deviations above rest",
    )
    group.add_argument(
        "--ignore-repeats",
        type=float,
        metavar="SECONDS",
        help="switch, click: ignore a press that follows a release this soon, as in a tremor",
    )
    group.add_argument(
        "--others",
        nargs="+",
        metavar="FOLDER",
        help="jaw: other people's clips to learn from; FOLDER then needs only rest",
    )
    group.add_argument("--words", metavar="A,B", help="words, with --source: those to ask for")


def calibrate_method(args: argparse.Namespace) -> tuple[AccessProfile, dict[str, Any], str]:
    """Return the profile, and what was found, both as data and in words."""
    if args.threshold is not None and not 0 < args.threshold < math.inf:
        raise UserError("--threshold must be a number above 0")
    if not 0 <= (repeats_s := args.ignore_repeats or 0.0) <= LONGEST_REPEAT_S:
        raise UserError(f"--ignore-repeats must be from 0 to {LONGEST_REPEAT_S:g} seconds")
    preset, gestures = args.preset or PRESETS[0], tuple(args.gesture or ())
    by_gesture = _by_gesture(args.method, gestures)
    read = partial(read_clips, options=read_options(args), gestures=by_gesture)
    others = list(map(read, args.others or ()))
    choices = Choices(preset, gestures, args.threshold, others, repeats_s)
    profile, found = calibrate(args.method, read(args.folder), choices)
    lines = [
        f"{name}: {', '.join(value) or 'none' if isinstance(value, list) else value}"
        for name, value in found.items()
        if name != "warnings"
    ]
    return profile, found, "\n".join(lines + [f"Warning: {each}" for each in found["warnings"]])


def _by_gesture(method: str, pressing: Iterable[str]) -> bool:
    """The other methods have labels of their own, and --gesture may name any folder."""
    return method in _PRESSED and set(pressing) <= set(GESTURES)


def evaluate_method(args: argparse.Namespace, profile: AccessProfile) -> int:
    if args.report:
        raise UserError("--report is only for a wheelchair profile")
    if args.epoch is not None and not 0.3 <= args.epoch < math.inf:
        raise UserError("--epoch must be 0.3 s or more")
    by_gesture = _by_gesture(profile.method, getattr(profile.model, "gestures", ()))
    outcomes: list[Outcome] = []
    for label, path in progress(clips_to_use(args.folder, by_gesture, loose=True), "evaluating"):
        readings = listen_to_file(profile, path, read_options(args))
        outcomes += judge(profile, str(path), label, readings, args.epoch or 0.0)
    if not outcomes:
        raise UserError(f"every clip in {args.folder} is too short to decide anything")
    tally, unit = Tally(outcomes), "epochs" if args.epoch else "clips"
    print(json.dumps(tally.to_dict()) if args.json else access_text(tally, unit))
    return 0
