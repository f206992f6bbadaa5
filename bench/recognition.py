"""How well gestures are heard, and how little else: the table in docs/results/recognition.md.

    .venv/bin/python bench/recognition.py [--data FOLDER] [--only real|synthetic] [--curve]

Each real profile comes from its set's `calibrate` folder alone, with the default settings.
"""

import argparse
import os
import statistics
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np

from emg_classifier.calibrating.calibration import calibrate, calibrate_clips
from emg_classifier.calibrating.conditioned_clips import read_clip
from emg_classifier.calibrating.onsets import levels, smooth
from emg_classifier.profile import load_profile
from emg_common.progress import progress
from emg_driver import synthetic
from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.clips import find_clips
from emg_features.evidence import STEP_S
from emgchair.evaluation.decoding import decode_file
from emgchair.evaluation.scoring import Score, judge, score_folder
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import GESTURES
from wheelchair_hmi.motion.ramp import Ramp
from wheelchair_hmi.settings import Settings

OPTIONS = ReadOptions()
MOTION = ("SU", "TL", "TR")
WINKS = ("left_wink", "right_wink")
#: Model-labelled, from the peaks on F7.
EMOTIV_RAISES_S = (5.3, 8.9, 12.6, 16.1, 19.6, 23.2, 26.3, 30.0)
STRETCHES_PER_CLIP = 5
BLINKS_IN = {"blink": 1, "double_blink": 2, "triple_blink": 3}
SEEDS = range(20)
CLIPS_PER_GESTURE = 10
CHATTER = ("talk", "blink", "look_around", "gaze_left", "gaze_right", "rest")
NOISES = ("jerk_frown", "nose_wrinkle", "both_eyes_shut", "frown", "smile")


def row(recordings, measure, found):
    print(f"| {recordings} | {measure} | {found} |", flush=True)


def count_row(recordings, measure, count, total):
    row(recordings, measure, f"{count} of {total}")


def delay_row(recordings, measure, delays_s):
    row(recordings, f"Median delay, {measure}", f"{1000 * statistics.median(delays_s):.0f} ms")


def person_row(name, outcomes):
    """Return one person's line of the first table."""
    meant = [each for each in outcomes if each.label in GESTURES]
    others = [each for each in outcomes if each.label not in GESTURES]
    right, wrong = sum(each.correct for each in meant), sum(bool(each.wrong) for each in meant)
    fired = sum(bool(each.commands) for each in others)
    delays_s = [each.delay_s for each in meant if each.delay_s is not None]
    return (
        f"| {name} | {right} of {len(meant)} | {wrong} | {fired} of {len(others)} "
        f"| {1000 * statistics.median(delays_s):.0f} ms |"
    )


def decode(profile, blocks):
    decoder = None
    for block in blocks:
        decoder = decoder or Decoder(profile, block.rate_hz, block.channels)
        yield from decoder.push(block)


def stretches(path, channels):
    """Return each unbroken stretch of a recording as one block."""
    joined = []
    for block in open_recording(path, ReadOptions(channels=channels)).blocks():
        if joined and joined[-1].end_index == block.first_index:
            joined[-1] = replace(joined[-1], samples=np.vstack([joined[-1].samples, block.samples]))
        else:
            joined.append(block)
    return joined


def added_onto(folder, backgrounds):
    """Yield each gesture clip added, sample by sample, onto stretches drawn at random.

    No stretch is passed over for being noisy or bad. The decoder starts afresh on each.
    """
    rng = np.random.default_rng(0)
    for label, paths in find_clips(folder).items():
        for path in paths if label in GESTURES else ():
            (clip,) = stretches(path, backgrounds[0].channels)
            room = np.array([max(0, len(each) - len(clip)) for each in backgrounds])
            for _ in range(STRETCHES_PER_CLIP):
                chosen = rng.choice(len(room), p=room / room.sum())
                start = rng.integers(room[chosen])
                noise = backgrounds[chosen].samples[start : start + len(clip)]
                yield label, Block(clip.rate_hz, clip.channels, 0, clip.samples + noise)


def muse_scores(data, profile, everyday, mixed):
    return (
        score_folder(data / "muse/test", profile, OPTIONS),
        Score([judge("", "everyday", decode(profile, each), profile) for each in everyday]),
        Score([judge("", label, decode(profile, [each]), profile) for label, each in mixed]),
    )


def muse(data, curve):
    profile, _ = calibrate(data / "muse/calibrate")
    everyday = [stretches(p, profile.channels) for p in sorted(data.glob("muse-everyday/*.gz"))]
    mixed = list(added_onto(data / "muse/test", [each for parts in everyday for each in parts]))
    scores = muse_scores(data, profile, everyday, mixed)
    test, chatter, added = (score.to_dict() for score in scores)
    count_row("`muse/test`", "Clips right", test["correct"], test["clips"])
    for measure, labels in (("wink to turn", WINKS), ("jaw to SU", ["jaw"])):
        delay_row(
            "", measure, [o.delay_s for o in scores[0].outcomes if o.label in labels and o.correct]
        )
    later_sitting(data)

    rate = chatter["false_motion_per_hour"]
    found = f"{rate:.1f} ({chatter['false_commands']} in {chatter['everyday_hours']:.2f} h)"
    row("`muse-everyday`", "SU, TL or TR an hour", found)
    row("", "Time judged bad signal", f"{chatter['bad_signal_share']:.1%}")
    found = f"{added['correct'] / added['clips']:.1%} of {added['clips']}"
    row("`muse/test` added onto it", "Gestures still heard", found)
    count_row("", "With a wrong command", added["clips_with_wrong_command"], added["clips"])

    lines = []
    for value in (0.5, 0.7, 1, 1.4, 2, 4) if curve else ():
        other = profile.adjusted(sensitivity=dict.fromkeys(profile.bindings, value))
        test, chatter, added = (s.to_dict() for s in muse_scores(data, other, everyday, mixed))
        lines.append(
            f"| {value} | {test['correct']} | {chatter['false_motion_per_hour']:.1f} "
            f"| {added['correct'] / added['clips']:.1%} |"
        )
    return person_row("`muse`", scores[0].outcomes), lines


def later_sitting(data):
    """Add five clips a label of the later sitting to a profile of few, and score the rest of it."""

    def read(folder, part):
        found = find_clips(data / folder).items()
        return [read_clip(label, path, OPTIONS) for label, paths in found for path in paths[part]]

    few, added = read("muse/calibrate", slice(5)), read("muse/test", slice(5))
    rest = [
        (label, p) for label, paths in find_clips(data / "muse/test").items() for p in paths[5:]
    ]
    for name, clips in (
        ("five clips a label", few),
        ("those and five of that sitting", few + added),
    ):
        profile = calibrate_clips(clips)[0]
        right = sum(
            judge("", k, decode_file(p, profile, OPTIONS), profile).correct for k, p in rest
        )
        count_row("", f"Its last 15 clips a label, from {name}", right, len(rest))


def insight(data, curve):
    people, scored = [], []
    for folder in sorted((data / "insight").iterdir()):
        profile, _ = calibrate(folder / "calibrate")
        scored.append((folder / "test", profile))
        people.append((folder.name, score_folder(folder / "test", profile, OPTIONS).outcomes))
    every = [each for _, outcomes in people for each in outcomes]
    winks = [each.correct for each in every if each.label in WINKS]
    count_row("`insight/*/test`", "Quick winks", sum(winks), len(winks))
    blinks = sum(BLINKS_IN.get(each.label, 0) for each in every)
    turns = sum(len(each.commands) for each in every if each.label in BLINKS_IN)
    found = f"{900 * turns / blinks:.1f} ({turns} in {blinks} blinks)"
    row("", "False turns an hour, at 900 such blinks", found)
    for value in (0.5, 2) if curve else ():
        outcomes = [
            each
            for folder, profile in scored
            for other in [profile.adjusted(sensitivity=dict.fromkeys(profile.bindings, value))]
            for each in score_folder(folder, other, OPTIONS).outcomes
        ]
        heard = sum(each.correct for each in outcomes if each.label in WINKS)
        fired = sum(bool(each.commands) for each in outcomes if each.label not in WINKS)
        row(
            "", f"At sensitivity {value}: winks, and other clips that fire", f"{heard}, and {fired}"
        )
    return [person_row(f"`insight` {name}", outcomes) for name, outcomes in people]


def clenches(data, name, left_out=""):
    """Score a set whose clenches are let go, and time that."""
    found = find_clips(data / name / "calibrate").items()
    given = [read_clip(k, path, OPTIONS) for k, paths in found if k != left_out for path in paths]
    profile, _ = calibrate_clips(given)
    outcomes = score_folder(data / name / "test", profile, OPTIONS).outcomes
    delays_s = [
        letting_go_s(Path(o.name), profile) for o in outcomes if o.label == "jaw" and o.correct
    ]
    delays_s = [each for each in delays_s if each is not None]
    delay_row(f"`{name}/test`", f"release to slowing ({len(delays_s)} clips)", delays_s)
    row(
        "",
        "From that release to rest, at 0.3 m/s",
        f"{run_on_m(statistics.median(delays_s)):.2f} m",
    )
    if left_out:
        fired = [bool(each.commands) for each in outcomes if each.label == left_out]
        count_row("", "Bites that fire, with none in calibration", sum(fired), len(fired))
    return person_row(f"`{name}`", outcomes)


def letting_go_s(path, profile):
    """Return the time from where the log power has fallen half way to the end of the hold."""
    intents = list(decode_file(path, profile, OPTIONS))
    if intents[-1].held:  # the clip ends first
        return None
    ended_s = max(intent.t_s for intent in intents if intent.held) + STEP_S
    power, _ = profile.features.apply(read_clip("jaw", path, OPTIONS).frames)
    level = smooth(levels(power) @ profile.features.effort_weights[0], 6)
    plateau = np.median(level[[round(100 * i.t_s) - 1 for i in intents if i.held]])
    tense = np.flatnonzero(level > (np.quantile(level, 0.1) + plateau) / 2)
    return ended_s - tense[tense < 100 * ended_s + 10][-1] / 100


def run_on_m(delay_s, speed_mps=0.3):
    ramp = Ramp(Settings())
    while ramp.step(speed_mps, 0, STEP_S)[0] < speed_mps:
        pass
    return speed_mps * delay_s + STEP_S * sum(iter(lambda: ramp.step(0, 0, STEP_S)[0], 0))


def eog_lab(data):
    profile, _ = calibrate(data / "eog-lab/calibrate")
    return person_row("`eog-lab`", score_folder(data / "eog-lab/test", profile, OPTIONS).outcomes)


def epoc(data, curve):
    profile, _ = calibrate(data / "epoc/calibrate")
    intents = decode_file(data / "formats/emotivpro-brow-raises.csv", profile, OPTIONS)
    given = [intent for intent in intents if intent.command]
    heard = sum(
        [i.command for i in given if -0.5 < i.t_s - raise_s < 1.5] == ["SD"]
        for raise_s in EMOTIV_RAISES_S
    )
    count_row("`emotivpro-brow-raises.csv`", "Brow raises", heard, len(EMOTIV_RAISES_S))
    row("", "Other commands", len(given) - heard)
    for value in (0.5, 0.7) if curve else ():
        other = profile.adjusted(sensitivity={"brow": value})
        outcomes = score_folder(data / "epoc/test", other, OPTIONS).outcomes
        heard = sum(each.correct for each in outcomes if each.label == "brow")
        fired = sum(bool(each.commands) for each in outcomes if each.label != "brow")
        row(
            "`epoc/test`",
            f"At sensitivity {value}: raises, and other clips that fire",
            f"{heard}, and {fired}",
        )
    return person_row("`epoc`", score_folder(data / "epoc/test", profile, OPTIONS).outcomes)


def second_raise_ends_s(block, onset_s):
    """Return where the forehead's raw EMG last stands above half its height."""
    forehead = [n for n, name in enumerate(block.channels) if "forehead" in name]
    power = (np.diff(block.samples[:, forehead], axis=0) ** 2).sum(axis=1)
    width = round(0.03 * block.rate_hz)
    first = round(onset_s * block.rate_hz)
    power = np.convolve(power, np.ones(width), "same")[first : first + round(1.5 * block.rate_hz)]
    return (first + np.flatnonzero(power > np.quantile(power, 0.85) / 4)[-1]) / block.rate_hz


def synthetic_gestures(profile):
    right, delays = {label: [] for label in GESTURES}, {label: [] for label in GESTURES}
    for seed in progress(SEEDS, "synthetic gestures"):
        for label in GESTURES:
            for number in range(CLIPS_PER_GESTURE):
                acted = "chew" if label == "jaw" and number % 3 == 2 else label
                block, from_s = synthetic.make_clip(acted, seed, number)
                outcome = judge("", label, decode(profile, [block]), profile)
                right[label].append(outcome.correct)
                if label == "brow_double":
                    from_s = second_raise_ends_s(block, from_s)
                if outcome.correct:
                    delays[label].append(outcome.commands[0][0] - from_s)
    every = [each for label in GESTURES for each in right[label]]
    count_row("Synthetic, 20 people", "All five gestures", sum(every), len(every))
    stops = right["brow_double"]
    count_row("", "Stops missed", stops.count(False), len(stops))
    delay_row("", "wink to turn", delays["left_wink"] + delays["right_wink"])
    delay_row("", "jaw to SU", delays["jaw"])
    delay_row("", "end of second raise to ST", delays["brow_double"])


def synthetic_everyday(profile, measure, labels, hours):
    commands = []
    for seed in progress(SEEDS, measure):
        rng, script, left_s = np.random.default_rng(seed), [], hours * 3600 / len(SEEDS)
        while left_s > 0:
            script += [(rng.choice(labels), rng.uniform(1, 6)), ("rest", rng.uniform(0.2, 1))]
            left_s -= script[-1][1] + script[-2][1]
        blocks = synthetic.play(script, synthetic.Person(seed, take=1))
        commands += [intent.command for intent in decode(profile, blocks) if intent.command]
    motion = sum(command in MOTION for command in commands)
    found = f"{motion} (and {commands.count('SD')} SD, {commands.count('ST')} ST)"
    row("", f"Motion in {hours:g} h of {measure}", found)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared/data")
    parser.add_argument("--only", choices=["real", "synthetic"])
    parser.add_argument("--curve", action="store_true", help="also vary the sensitivity")
    args = parser.parse_args()
    if args.only != "synthetic" and not args.data.is_dir():
        parser.error(f"the public recordings are not in {args.data}")
    print("| Recordings | Measure | Found |\n|---|---|---|")
    people, curve = [], []
    if args.only != "synthetic":
        first, curve = muse(args.data, args.curve)
        people = [
            first,
            *insight(args.data, args.curve),
            eog_lab(args.data),
            epoc(args.data, args.curve),
        ]
        people += [
            clenches(args.data, "muse-bites", "bite"),
            clenches(args.data, "cyton-clenches/069"),
        ]
    if args.only != "real":
        demo = load_profile("demo")
        synthetic_gestures(demo)
        synthetic_everyday(demo, "talking, blinking and looking", CHATTER, 10)
        synthetic_everyday(demo, "frowns, wrinkled noses, shut eyes and smiles", NOISES, 1)
    if people:
        print(
            "\n| Person | Gestures right | With a wrong command | Other clips that fire | Delay |"
        )
        print("|---|--:|--:|--:|--:|", *people, sep="\n")
    if curve:
        print("\n| Sensitivity | `muse/test`, of 80 | False motion an hour | Heard when added |")
        print("|---|---|---|---|", *curve, sep="\n")


if __name__ == "__main__":
    main()
