"""`calibrate` and `evaluate` for the access methods: every method but the wheelchair's."""

import argparse
import json
import math
import sys
from functools import partial
from pathlib import Path

from emg_access.calibration import Choices, calibrate
from emg_access.clips import read_clips
from emg_access.listener import listen_to_file
from emg_access.profile import PRESETS, load_access_profile
from emg_access.scoring import Trial, judge, summarise
from emg_access.switch.contact import LONGEST_REPEAT_S
from emg_common.errors import UserError
from emg_common.progress import progress
from emg_driver.recordings.clips import clips_to_use
from emg_features.settings import GESTURES
from emgchair.commands.options import read_options
from emgchair.evaluation.summary import aligned
from emgchair.stored_files import save_keeping_the_old

_PRESSED = ("switch", "click")
#: The methods that each flag of `calibrate` is for.
FLAG_METHODS = {
    "preset": ("switch", "click", "jaw", "morse", "words"),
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


def calibrate_method(args: argparse.Namespace, folder: Path) -> int:
    if args.threshold is not None and not 0 < args.threshold < math.inf:
        raise UserError("--threshold must be a number above 0")
    if not 0 <= (repeats_s := getattr(args, "ignore_repeats", None) or 0.0) <= LONGEST_REPEAT_S:
        raise UserError(f"--ignore-repeats must be from 0 to {LONGEST_REPEAT_S:g} seconds")
    options = read_options(args)
    read = partial(read_clips, options=options, gestures=_by_gesture(args))
    others = list(map(read, args.others or ()))
    preset, gestures = args.preset or PRESETS[0], tuple(args.gesture or ())
    choices = Choices(preset, gestures, args.threshold, others, repeats_s)
    profile, found = calibrate(args.method, read(folder), choices)
    wrote = save_keeping_the_old(profile.to_json(), args.output)
    if args.json:
        print(wrote, file=sys.stderr)
        print(json.dumps(found))
        return 0
    warnings = found.pop("warnings")
    for name, value in found.items():
        print(f"{name}: {', '.join(value) or 'none' if isinstance(value, list) else value}")
    print(*(f"Warning: {warning}" for warning in warnings), wrote, sep="\n")
    return 0


def _by_gesture(args: argparse.Namespace) -> bool:
    """The other methods have labels of their own, and --gesture may name any folder."""
    return args.method in _PRESSED and set(args.gesture or ()) <= set(GESTURES)


def evaluate_method(args: argparse.Namespace) -> int:
    if args.report:
        raise UserError("--report is only for a wheelchair profile")
    if args.epoch is not None and not 0.3 <= args.epoch < math.inf:
        raise UserError("--epoch must be 0.3 s or more")
    profile, options = load_access_profile(args.profile), read_options(args)
    pressing = set(getattr(profile.model, "gestures", ()))
    by_gesture = profile.method in _PRESSED and pressing <= set(GESTURES)
    paths = clips_to_use(args.folder, by_gesture, loose=True)
    trials: list[Trial] = []
    for label, path in progress(paths, "evaluating"):
        readings = listen_to_file(profile, path, options)
        trials += judge(profile, str(path), label, readings, args.epoch or 0.0)
    if not trials:
        raise UserError(f"every clip in {args.folder} is too short to decide anything")
    score = summarise(trials)
    if args.json:
        print(json.dumps(score))
        return 0
    unit = "epochs" if args.epoch else "clips"
    table, delays = score["confusion"], score["delay_s"]
    rows = [[f"{unit} of", *next(iter(table.values())), "median delay"]]
    for label, row in table.items():
        delay = f"{delays[label]['median'] * 1000:.0f} ms" if label in delays else ""
        rows.append([label, *map(str, row.values()), delay])
    print(*aligned(rows), f"\n{score['correct']} of {score['clips']} {unit} are right.", sep="\n")
    if score["everyday_hours"]:
        print(
            f"False commands: {score['false_commands']} in {score['everyday_hours'] * 60:.1f} "
            f"minutes, or {score['false_commands_per_hour']:g} an hour."
        )
    return 0
