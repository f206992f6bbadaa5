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
from emg_classifier.profile import load_profile
from emg_common.progress import progress
from emg_driver import synthetic
from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions, open_recording
from emg_driver.recordings.clips import find_clips
from emgchair.evaluation.decoding import decode_file
from emgchair.evaluation.scoring import Score, judge, score_folder
from wheelchair_hmi.gestures.decoder import Decoder
from wheelchair_hmi.intent import GESTURES

OPTIONS = ReadOptions()
MOTION = ("SU", "TL", "TR")
WINKS = ("left_wink", "right_wink")
#: Model-labelled, from the peaks on F7.
EMOTIV_RAISES_S = (5.3, 8.9, 12.6, 16.1, 19.6, 23.2, 26.3, 30.0)
STRETCHES_PER_CLIP = 5
SEEDS = range(20)
CLIPS_PER_GESTURE = 10
CHATTER = ("talk", "blink", "look_around", "gaze_left", "gaze_right", "rest")
NOISES = ("jerk_frown", "nose_wrinkle", "both_eyes_shut", "frown", "smile")


def row(recordings, measure, found, target="", met=None):
    verdict = "" if met is None else "yes" if met else "**no**"
    print(f"| {recordings} | {measure} | {found} | {target} | {verdict} |", flush=True)


def count_row(recordings, measure, count, total, least=0, most=None):
    target = f"{least} or more" if most is None else f"at most {most}" if most else "0"
    met = count >= least and (most is None or count <= most)
    row(recordings, measure, f"{count} of {total}", target, met)


def delay_row(recordings, measure, delays_s, most_ms):
    median_ms = 1000 * statistics.median(delays_s)
    found = f"{median_ms:.0f} ms"
    row(recordings, f"Median delay, {measure}", found, f"{most_ms} ms", median_ms <= most_ms)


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
    count_row("`muse/test`", "Clips right", test["correct"], test["clips"], 78)
    wrong = test["clips_with_wrong_command"]
    count_row("", "Clips with a wrong command", wrong, test["clips"], most=0)

    clips = find_clips(data / "muse/calibrate")
    for name, part in (("first", slice(5)), ("last", slice(-5, None))):
        few = [read_clip(label, p, OPTIONS) for label, paths in clips.items() for p in paths[part]]
        right = score_folder(data / "muse/test", calibrate_clips(few)[0], OPTIONS).to_dict()
        count_row("", f"Right, from the {name} five clips a label", right["correct"], 80, 72)
    for measure, labels, most_ms in (("wink to turn", WINKS, 450), ("jaw to SU", ["jaw"], 600)):
        delays = [o.delay_s for o in scores[0].outcomes if o.label in labels and o.correct]
        delay_row("", measure, delays, most_ms)

    rate = chatter["false_motion_per_hour"]
    found = f"{rate:.1f} ({chatter['false_commands']} in {chatter['everyday_hours']:.2f} h)"
    row("`muse-everyday`", "SU, TL or TR an hour", found, "at most 5", rate <= 5)
    row("", "Time judged bad signal", f"{chatter['bad_signal_share']:.1%}")
    share = added["correct"] / added["clips"]
    found = f"{share:.1%} of {added['clips']}"
    row("`muse/test` added onto it", "Gestures still heard", found, "80%", share >= 0.8)
    row("", "With a wrong command", f"{added['clips_with_wrong_command']} of {added['clips']}")

    lines = []
    for value in (0.25, 0.5, 1, 2, 4) if curve else ():
        other = profile.adjusted(sensitivity=dict.fromkeys(profile.bindings, value))
        test, chatter, added = (s.to_dict() for s in muse_scores(data, other, everyday, mixed))
        lines.append(
            f"| {value} | {test['correct']} | {chatter['false_motion_per_hour']:.1f} "
            f"| {added['correct'] / added['clips']:.1%} |"
        )
    return lines


def eog_lab(data):
    profile, _ = calibrate(data / "eog-lab/calibrate")
    outcomes = score_folder(data / "eog-lab/test", profile, OPTIONS).outcomes
    winks = [each.correct for each in outcomes if each.label in WINKS]
    others = [bool(each.commands) for each in outcomes if each.label not in WINKS]
    count_row("`eog-lab/test`", "Winks, on the right side", sum(winks), len(winks), 9)
    count_row("", "Turns from looks, blinks and frowns", sum(others), len(others), most=0)


def epoc(data):
    profile, _ = calibrate(data / "epoc/calibrate")
    outcomes = score_folder(data / "epoc/test", profile, OPTIONS).outcomes
    raises = [each.correct for each in outcomes if each.label == "brow"]
    others = [bool(each.commands) for each in outcomes if each.label != "brow"]
    count_row("`epoc/test`", "Brow raises", sum(raises), len(raises), 18)
    count_row("", "Other clips with a command", sum(others), len(others), most=len(others) // 20)
    intents = decode_file(data / "formats/emotivpro-brow-raises.csv", profile, OPTIONS)
    given = [intent for intent in intents if intent.command]
    heard = sum(
        [i.command for i in given if -0.5 < i.t_s - raise_s < 1.5] == ["SD"]
        for raise_s in EMOTIV_RAISES_S
    )
    count_row("`emotivpro-brow-raises.csv`", "Brow raises", heard, len(EMOTIV_RAISES_S), 7)
    row("", "Other commands", len(given) - heard)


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
    least = round(0.99 * len(every))
    count_row("Synthetic, 20 people", "All five gestures", sum(every), len(every), least)
    stops = right["brow_double"]
    count_row("", "Stops missed", stops.count(False), len(stops), most=0)
    delay_row("", "wink to turn", delays["left_wink"] + delays["right_wink"], 450)
    delay_row("", "jaw to SU", delays["jaw"], 600)
    delay_row("", "end of second raise to ST", delays["brow_double"], 200)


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
    row("", f"Motion in {hours:g} h of {measure}", found, "0", motion == 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared/data")
    parser.add_argument("--only", choices=["real", "synthetic"])
    parser.add_argument("--curve", action="store_true", help="also vary the muse sensitivity")
    args = parser.parse_args()
    if args.only != "synthetic" and not args.data.is_dir():
        parser.error(f"the public recordings are not in {args.data}")
    print("| Recordings | Measure | Found | Target | Met |\n|---|---|---|---|---|")
    curve = []
    if args.only != "synthetic":
        curve = muse(args.data, args.curve)
        eog_lab(args.data)
        epoc(args.data)
    if args.only != "real":
        demo = load_profile("demo")
        synthetic_gestures(demo)
        synthetic_everyday(demo, "talking, blinking and looking", CHATTER, 10)
        synthetic_everyday(demo, "frowns, wrinkled noses, shut eyes and smiles", NOISES, 1)
    if curve:
        print("\n| Sensitivity | `muse/test`, of 80 | False motion an hour | Heard when added |")
        print("|---|---|---|---|", *curve, sep="\n")


if __name__ == "__main__":
    main()
