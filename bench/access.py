"""Every figure of the access methods: python bench/access.py [PART ...] [--data FOLDER]"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pywt
import soundfile
from scipy.signal import butter, sosfiltfilt

from emg_access.calibration import Choices, calibrate
from emg_access.clips import read_clips
from emg_access.jaw_monitor.model import FEATURE_SETS
from emg_access.jaw_monitor.training import fit_jaw
from emg_access.listener import listen_to
from emg_access.profile import PRESETS, AccessProfile
from emg_access.switch.acceptance import make_sequences, run_test
from emg_access.switch.contact import excess
from emg_access.switch.training import noise_model
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.writer import CsvWriter
from emg_features.wavelets import branch_matrices
from emgchair.evaluation.access_scoring import judge
from scaling import emgchair
from splicing import Splicer
from testbed.riders.one_switch import scan_ride, unasked
from testbed.x_window import Window

TABLE_1 = np.array([[201, 97, 175, 325], [237, 246, 510, 1005], [315, 253, 530, 838]], float)
JAW_LABELS = ("rest", "jaw", "jaw_move")
SENTENCE = "call the nurse at 10."
EMGCHAIR = [sys.executable, "-P", "-m", "emgchair"]


@cache
def clips(folder):
    return read_clips(folder, ReadOptions())


def people(data):
    return sorted((data / "ten-people").glob("person*"))


def trials(profile, tested, epoch_s=0.0):
    return [
        trial
        for clip in tested
        for trial in judge(profile, clip.name, clip.label, listen_to(profile, clip.signal), epoch_s)
    ]


def share(flags):
    flags = list(flags)
    return f"{sum(flags)} of {len(flags)} ({np.mean(flags):.1%})"


def pressed(found, *labels):
    return share(bool(trial.commands) for trial in found if trial.label in labels)


def switch(data, scratch):
    print("Table 1's sums:", *excess(TABLE_1[1:], TABLE_1[0]))
    for preset in PRESETS:
        results = run_test(make_sequences(), preset)
        found, false = sum(r.detected for r in results), sum(r.false_presses for r in results)
        print(f"{preset}: acceptance test (synthetic), {found} of 4 events, {false} false presses")
        everyone = []
        for person in people(data):
            profile, _ = calibrate("switch", clips(person / "calibrate"), Choices(preset))
            everyone += (own := trials(profile, clips(person / "test"), 1.0))
            if preset == PRESETS[0]:
                print(f"  {person.name}: brow {pressed(own, 'brow')}, jaw {pressed(own, 'jaw')}")
        print("  ten-people, raises and clenches:", pressed(everyone, "brow", "jaw"))
        print(
            "  pressed twice:", sum(len(t.commands) > 1 for t in everyone if t.expected == "press")
        )
        print("  rest, blinks, looks:", pressed(everyone, "rest", "blink", "gaze_left", "gaze_up"))
        print("  head and jaw movement:", pressed(everyone, "head_move", "jaw_move"))


def halves(clips, rng):
    """Deal each clip's 1 s epochs at random into two clips."""
    dealt = []
    for clip in clips:
        epochs = clip.signal.samples.reshape(-1, round(clip.signal.rate_hz), 1)
        parts = np.split(epochs[rng.permutation(len(epochs))], [len(epochs) // 2])
        signals = [replace(clip.signal, samples=part.reshape(-1, 1)) for part in parts]
        dealt.append([replace(clip, signal=signal) for signal in signals])
    return zip(*dealt, strict=True)


def folds(data, scratch):
    """The switch within `calibrate/` alone, which is how its constants are chosen."""
    rng, found = np.random.default_rng(0), {"default": [], "without peak_release": []}
    for person in people(data):
        for _ in range(8):
            taught, tested = halves(clips(person / "calibrate"), rng)
            profile, _ = calibrate("switch", taught)
            found["default"] += trials(profile, tested, 1.0)
            plain = replace(profile, model=replace(profile.model, peak_release=0.0))
            found["without peak_release"] += trials(plain, tested, 1.0)
    for name, each in found.items():
        twice = sum(len(t.commands) > 1 for t in each if t.expected == "press")
        print(
            f"{name}: raises and clenches {pressed(each, 'brow', 'jaw')}, {twice} twice;", end=" "
        )
        print("rest, blinks, looks", pressed(each, "rest", "blink", "gaze_left", "gaze_up"))


def driving(data, scratch):
    rides = [scan_ride(seed) for seed in range(10)]
    print("Synthetic riders who finish, with a clench alone:", share(r.finished for r in rides))
    times_s = [r.total_s for r in rides]
    print(
        f"collisions {sum(r.collisions for r in rides)}; with arming, the median time is ", end=""
    )
    print(f"{statistics.median(times_s):.0f} s and the longest {max(times_s):.0f} s")
    for method in ("switch", "click"):
        profile, _ = calibrate(method, clips(data / "muse/calibrate"))
        found = unasked(profile, sorted((data / "muse-everyday").iterdir()))
        print(
            f"muse-everyday, with a {method} profile:", {k: round(v, 1) for k, v in found.items()}
        )


def onset_s(signal):
    """Return when a held clench first left twice the resting level, found with hindsight."""
    high_pass = butter(4, 20, "high", fs=signal.rate_hz, output="sos")
    power = (sosfiltfilt(high_pass, signal.samples, axis=0) ** 2).sum(axis=1)
    width = round(0.05 * signal.rate_hz)
    envelope = np.sqrt(np.convolve(power, np.ones(width) / width, "same"))
    rest = np.median(envelope[: round(0.7 * signal.rate_hz)])
    held = np.median(envelope[-round(2.5 * signal.rate_hz) :])
    lasting = np.convolve(envelope > np.sqrt(rest * held), np.ones(6 * width), "valid")
    start = int(np.argmax(lasting >= 5.9 * width)) + width
    return (start - int(np.argmax(envelope[start::-1] < 2 * rest))) / signal.rate_hz


def into_window(recording, profile_path):
    """Play a recording through `emgchair access`, and return the window's clicks and text."""
    with Window() as window:
        flags = ["--source", recording, "--profile", profile_path, "--output", "x11", "--headless"]
        env = os.environ | {"DISPLAY": window.name}
        command = [*EMGCHAIR, "access", *flags, "--signal-timeout", "5"]
        subprocess.run(command, env=env, check=True, capture_output=True)
        return window.clicks, window.text


def click(data, scratch):
    paper = noise_model(np.array([-0.0172]), np.array([0.1524]))
    print(f"The paper's threshold: {paper.floors[0] + paper.threshold / paper.weights[0]:.4f} V")
    tested = [clip for clip in clips(data / "muse/test") if clip.label in ("jaw", "rest")]
    for preset in reversed(PRESETS):
        profile, _ = calibrate("click", clips(data / "muse/calibrate"), Choices(preset))
        found = trials(profile, tested)
        delays_s = [
            trial.commands[0][0] - onset_s(clip.signal)
            for clip, trial in zip(tested, found, strict=True)
            if clip.label == "jaw" and trial.commands
        ]
        print(f"{preset}: muse/test, one click for jaw and none for rest:", end=" ")
        print(share(trial.correct for trial in found))
        print(f"  from onset: median {np.median(delays_s):.3f} s, longest {max(delays_s):.3f} s")
        print("  within 200 ms:", share(each <= 0.2 for each in delays_s))
    profile.save(path := scratch / "click.json")
    with ThreadPoolExecutor(3) as pool:
        heard = list(pool.map(lambda clip: into_window(clip.name, path)[0], tested))
    counts = Counter((clip.label, clicks) for clip, clicks in zip(tested, heard, strict=True))
    for (label, clicks), count in sorted(counts.items()):
        print(f"Under Xvfb: {count} {label} clips gave {clicks} clicks each")


def jaw(data, scratch):
    print("Table I (M, MAC):", *((len(each), each.size) for each in branch_matrices(300)))
    window = np.random.default_rng(0).normal(size=300)
    theirs = pywt.wavedec(window, "db7", "zero", 4)[::-1]
    pairs = zip(branch_matrices(300), theirs, strict=True)
    print(
        "Largest difference from PyWavelets:",
        max(abs(m @ window - [*c, 0]).max() for m, c in pairs),
    )

    def chosen(person, part, labels=JAW_LABELS):
        return [clip for clip in clips(person / part) if clip.label in labels]

    def report(name, fit):
        found, windows, each = [], [], []
        for person in people(data):
            profile = AccessProfile("jaw", PRESETS[0], 1000.0, ("ch1",), fit(person))
            found += (own := trials(profile, chosen(person, "test"), 1.0))
            windows += trials(profile, chosen(person, "test"), 0.3)
            each.append(f"{np.mean([trial.correct for trial in own]):.0%}")
        print(f"{name}: epochs {share(t.correct for t in found)},", end=" ")
        print(f"windows {share(t.correct for t in windows)}; by person", *each)
        for label in JAW_LABELS:
            print(f"  {label}:", dict(Counter(t.given for t in found if t.label == label)))

    def left_out(person, features):
        others = [chosen(other, "calibrate") for other in people(data) if other != person]
        return fit_jaw(chosen(person, "calibrate", ("rest",)), others, features)

    for features in FEATURE_SETS:
        report(f"left out, {features}", lambda person, f=features: left_out(person, f))
    report("own clips", lambda person: fit_jaw(clips(person / "calibrate"), (), FEATURE_SETS[0]))


def night(data, scratch):
    person = people(data)[0]
    calibrate("jaw", clips(person / "calibrate"))[0].save(path := scratch / "jaw.json")
    parts = {clip.label: clip.signal.samples for clip in clips(person / "test")}
    stretch = np.concatenate([*[parts["rest"]] * 12, parts["jaw"], parts["jaw_move"]])
    for hours in (0.5, 8):
        recording = scratch / "night.wav"
        with soundfile.SoundFile(recording, "w", 1000, 1, "FLOAT") as file:
            for start in range(0, count := round(hours * 3.6e6), len(stretch)):
                file.write(stretch[: count - start] / 2**15)
        flags = ["--profile", path, "-o", scratch / "night.png", "--json"]
        (line,), spent_s, peak_mb = emgchair("night", recording, *flags)
        facts = json.loads(line)
        print(f"{facts['hours']} h of looped real signal: {peak_mb:.0f} MB at most,")
        print(f"  {spent_s:.0f} s, episodes {facts['episodes']}")


def morse(data, scratch):
    taught = [clip for clip, _ in Splicer(clips(data / "muse/calibrate"), 0).commands(10)]
    for preset in reversed(PRESETS):
        profile, _ = calibrate("morse", taught, Choices(preset))
        tested = Splicer(clips(data / "muse/test"), 1).commands(25)
        found = trials(profile, [clip for clip, _ in tested])
        pairs = zip(found, tested, strict=True)
        delays_s = [t.commands[0][0] - end_s for t, (_, end_s) in pairs if t.correct]
        print(f"{preset}: spliced codes at 256 Hz,", share(trial.correct for trial in found))
        print(f"  after the last pulse: median {np.median(delays_s):.3f} s, longest", end=" ")
        print(f"{max(delays_s):.3f} s")
    others = [Splicer(clips(data / "muse/test"), seed).commands(25) for seed in range(2, 7)]
    right = [sum(t.correct for t in trials(profile, [c for c, _ in each])) for each in others]
    print("  five more draws of 175:", *right)
    signal = Splicer(clips(data / "muse/test"), 1).sentence(SENTENCE)
    with CsvWriter(path := scratch / "sentence.csv", signal.rate_hz, signal.channels) as writer:
        writer.write(signal)
    profile.save(scratch / "morse.json")
    print(f"Under Xvfb: sent {SENTENCE!r}, typed {into_window(path, scratch / 'morse.json')[1]!r}")


def words(data, scratch):
    for preset in PRESETS:
        profile, _ = calibrate("words", clips(data / "whisper/calibrate"), Choices(preset))
        found = trials(profile, clips(data / "whisper/test"))
        spoken = [trial for trial in found if trial.expected != "none"]
        print(f"{preset}: whisper/test,", share(trial.correct for trial in found))
        print("  words right:", share(trial.correct for trial in spoken), end="; ")
        print("rejected:", share(not trial.commands for trial in spoken))
        print("  silence taken for a word:", pressed(found, "silence"), end="; ")
        print("noise:", pressed(found, "noise"))


PARTS = {part.__name__: part for part in (switch, folds, driving, click, jaw, night, morse, words)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared/data")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    os.environ.setdefault("ROS_DOMAIN_ID", "24")  # away from a running chair, which would mute us
    for name in args.parts or PARTS:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](args.data, Path(scratch))


if __name__ == "__main__":
    main()
