"""`emgchair calibrate`: make a profile for one person, or bring one up to date."""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any

from tqdm import tqdm

from emg_access.method import METHODS
from emg_access.profile import AccessProfile
from emg_classifier.calibrating.calibration import calibrate
from emg_classifier.calibrating.conditioned_clips import read_clip
from emg_classifier.calibrating.refresh import refresh
from emg_classifier.profile import METHOD, Profile, check_choices, load_profile
from emg_classifier.profile_file import options_for
from emg_common.errors import UserError
from emg_driver.recordings.clips import labelled_clips
from emgchair.commands.methods import FLAG_METHODS, add_calibrate_options, calibrate_method
from emgchair.commands.options import add_read_options, read_options
from emgchair.learning import Mark, cut_clips, earlier_folders, learn
from emgchair.stored_files import PROFILE, check_replaceable, save_keeping_the_old


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", metavar="FOLDER", help="one subfolder of clips for each label"
    )
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="PROFILE")
    parser.add_argument("--method", choices=(METHOD, *METHODS), default=METHOD)
    parser.add_argument("--source", help="in place of FOLDER, guide whoever wears this source")
    parser.add_argument(
        "--clips",
        type=Path,
        metavar="FOLDER",
        help="a new folder for a guided round's or a ride's clips (default: beside the profile)",
    )
    parser.add_argument(
        "--refresh",
        metavar="PROFILE",
        help="start from this profile; in place of FOLDER give 10 s of today's rest, or nothing",
    )
    parser.add_argument(
        "--add-to",
        metavar="PROFILE",
        help="add FOLDER, or a recorded ride with --mark, to this profile's own clips",
    )
    parser.add_argument(
        "--mark",
        action="append",
        default=[],
        metavar="SECONDS=LABEL",
        help="in a ride: a command that was not_meant, or the start of a gesture that was missed",
    )
    parser.add_argument(
        "--old-clips",
        action="append",
        default=[],
        type=Path,
        metavar="FOLDER",
        help="where that profile's clips are, if they have moved",
    )
    parser.add_argument(
        "--bind",
        action="append",
        default=[],
        metavar="GESTURE=COMMAND",
        help="give a gesture another command (SU, SD, ST, TL, TR or none), such as jaw=ST",
    )
    parser.add_argument(
        "--sensitivity",
        action="append",
        default=[],
        metavar="GESTURE=N",
        help="from 0.25 (hard to set off) to 4 (easy); 1 is as calibrated",
    )
    parser.add_argument("--json", action="store_true", help="print what was found as JSON")
    add_calibrate_options(parser)
    add_read_options(parser)


def run(args: argparse.Namespace) -> int:
    for flag, methods in FLAG_METHODS.items():
        if getattr(args, flag) not in (None, []) and args.method not in methods:
            raise UserError(f"--{flag.replace('_', '-')} is not for the {args.method} method")
    sensitivity, bindings = _choices(args)
    if (args.mark or args.old_clips) and not args.add_to:
        raise UserError("--mark and --old-clips go with --add-to PROFILE")
    old = _to_add_to(args) if args.add_to else None
    if args.source:
        _record(args)
    elif old and args.folder and (args.mark or _is_a_recording(Path(args.folder))):
        _cut_ride(args, old)
    if not args.refresh:
        if args.folder is None:
            raise UserError("give a clip folder, with one subfolder for each label, or --source")
        folders = [args.folder, *(args.others or ()), *args.old_clips]
        _spare(args.output, [path for each in folders for _, path in labelled_clips(each)])
    profile: Profile | AccessProfile
    if args.method == METHOD:
        profile, facts, text = _refreshed(args) if args.refresh else _calibrated(args, old)
        profile = profile.adjusted(sensitivity, bindings)
        facts["bindings"] = profile.bindings
        text += "\nCommands: " + ", ".join(map(" ".join, profile.bindings.items()))
    else:
        profile, facts, text = calibrate_method(args)
    wrote = save_keeping_the_old(profile.to_json(), args.output)
    print(json.dumps(facts) if args.json else text.lstrip())
    print(wrote, file=sys.stderr if args.json else sys.stdout)
    return 0


def _record(args: argparse.Namespace) -> None:
    """Guide the rider through a round, and make its clips the folder to calibrate on."""
    from emgchair.guided.method_steps import method_steps
    from emgchair.guided.terminal import record_round

    if args.folder or args.refresh:
        raise UserError("--source takes the place of FOLDER and of --refresh; give only one")
    _spare(args.output, [])
    folder = _new_clip_folder(args)
    words = [word.strip() for word in args.words.split(",")] if args.words else []
    steps = method_steps(args.method, args.gesture or (), words)
    record_round(args.source, read_options(args), folder, steps)
    _use_clips(args, folder)


def _new_clip_folder(args: argparse.Namespace) -> Path:
    stamp = time.strftime("%Y%m%d-%H%M%S")
    folder = args.clips or args.output.with_name(f"{args.output.stem}-clips-{stamp}")
    if folder.is_dir() and any(folder.iterdir()):
        raise UserError(f"{folder} is not empty; give a new folder for the clips")
    return folder


def _use_clips(args: argparse.Namespace, folder: Path) -> None:
    args.folder = folder
    # The clips hold only the chosen channels, and state their own rate and times.
    args.rate = args.channels = args.time_column = args.time_unit = args.decimal = None


def _to_add_to(args: argparse.Namespace) -> Profile:
    """Check all that can be checked before the rider is asked for anything."""
    if args.refresh or (args.mark and args.source):
        raise UserError("--add-to goes with neither --refresh, nor both --mark and --source")
    if args.output.resolve() == Path(args.add_to).resolve():
        raise UserError(f"the old profile is always kept; give -o another name than {args.add_to}")
    old = load_profile(args.add_to)
    args.old_clips = earlier_folders(old, args.old_clips, "give their folder with --old-clips")
    return old


def _is_a_recording(path: Path) -> bool:
    return path.is_file() or (path / "metadata.yaml").is_file()


def _cut_ride(args: argparse.Namespace, old: Profile) -> None:
    if not args.mark:
        raise UserError("say what to learn from the ride, with --mark 12.4=not_meant or 30=jaw")
    try:
        pairs = (text.partition("=") for text in args.mark)
        marks = [Mark(float(seconds), label.strip()) for seconds, _, label in pairs]
    except ValueError:
        raise UserError("--mark needs a time and a label, such as 12.4=not_meant") from None
    _spare(args.output, [Path(args.folder)])
    folder = _new_clip_folder(args)
    cut_clips(Path(args.folder), old, marks, folder, read_options(args))
    _use_clips(args, folder)


def _choices(args: argparse.Namespace) -> tuple[dict[str, float], dict[str, str]]:
    def pairs(texts: list[str]) -> dict[str, str]:
        parts = (text.partition("=") for text in texts)
        return {gesture.strip(): value.strip() for gesture, _, value in parts}

    try:
        sensitivity = {g: float(value) for g, value in pairs(args.sensitivity).items()}
    except ValueError as error:
        raise UserError("--sensitivity needs a gesture and a number, such as jaw=1.5") from error
    bindings = {g: c if c == "none" else c.upper() for g, c in pairs(args.bind).items()}
    check_choices(sensitivity, bindings)
    return sensitivity, bindings


def _calibrated(
    args: argparse.Namespace, old: Profile | None
) -> tuple[Profile, dict[str, Any], str]:
    with tqdm(total=100, delay=1.0, leave=False, bar_format="{l_bar}{bar}|") as bar:

        def show(done: float, doing: str) -> None:
            bar.set_description(doing, refresh=False)
            bar.update(round(100 * done) - bar.n)

        if old:
            lesson = learn(old, args.old_clips, Path(args.folder), read_options(args), show)
            facts = lesson.report.to_dict() | {"comparison": lesson.summary}
            return lesson.profile, facts, f"{lesson.report}\n{lesson.summary}"
        profile, report = calibrate(args.folder, read_options(args), show)
    return profile, report.to_dict(), str(report)


def _refreshed(args: argparse.Namespace) -> tuple[Profile, dict[str, Any], str]:
    profile = load_profile(args.refresh)
    if args.folder is None:
        return profile, {}, ""
    _spare(args.output, [Path(args.folder)])
    options = options_for(profile, read_options(args))
    profile, changes = refresh(profile, read_clip("rest", Path(args.folder), options))
    listed = ", ".join(f"{name} × {change:g}" for name, change in changes.items())
    return profile, {"resting_change": changes}, f"Resting level against the profile's: {listed}"


def _spare(output: Path, recordings: list[Path]) -> None:
    if output.resolve() in (path.resolve() for path in recordings):
        raise UserError(f"will not write the profile over the recording {output}")
    check_replaceable(output, PROFILE)
