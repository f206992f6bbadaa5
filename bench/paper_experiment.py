"""The experiment of Wei, Hu and Yuan on the Muse recordings, and the same network a sitting later.

    .venv/bin/python bench/paper_experiment.py [--data FOLDER] [--all-structures]

As published: one forehead envelope, 390 segments of 400 ms, eight steady features, targets 1, 2
and 3 for RJM, EC and NR, a 60/40 split at random, Levenberg-Marquardt, the structure with the best
R over all 390, and two boundaries that make the fewest errors on all 390.
"""

import argparse
import os
from itertools import product
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np

from emg_classifier.calibrating.conditioned_clips import read_clips
from emg_classifier.calibrating.onsets import find_span
from emg_classifier.calibrating.training import train_network
from emg_common.progress import progress
from emg_driver.front_end import ENVELOPE_MAX, FRAME_RATE_HZ
from emg_driver.recordings import ReadOptions
from emg_features.evidence import SEGMENT_FRAMES
from emg_features.pulses import PAPER_SHAPE, PulseFinder
from emg_features.steady import steady_features

TARGETS = {"jaw": 1, "left_wink": 2, "right_wink": 2, "rest": 3}
SEGMENTS = 390
TRAINING_SHARE = 0.6
#: The paper's lambda 1 and 2: frames that each half of the EOG's sine must spend beyond h.
EYE_OVERSHOOTS = 5
EYE_WINDOW_FRAMES = 100


def load(folder, channels):
    return read_clips(folder, ReadOptions(channels=channels), lambda done: None)


def segments(clips):
    """Return the features and target of each whole segment in which the clip's pattern is held."""
    features, targets = [], []
    for clip in clips:
        envelope = clip.frames.envelope.mean(axis=1)
        start, end = SEGMENT_FRAMES, len(envelope)
        if clip.label != "rest":
            power = clip.frames.low_power + clip.frames.high_power
            start, end, _ = find_span(power, clip.frames.eog, np.full(2, 0.5))
        count = (end - start) // SEGMENT_FRAMES
        held = envelope[start : start + count * SEGMENT_FRAMES].reshape(count, SEGMENT_FRAMES)
        features += list(steady_features(held, FRAME_RATE_HZ)) if count else []
        targets += [TARGETS[clip.label]] * count
    return np.array(features), np.array(targets)


def best_boundaries(outputs, targets):
    """Return the cuts between patterns 1 and 2, and 2 and 3, that make the fewest errors."""
    cuts = np.sort(outputs)
    below = outputs < cuts[:, None]
    first, second, third = (below[:, targets == n].sum(axis=1) for n in (1, 2, 3))
    right = np.triu((first - second)[:, None] + (second - third) + len(targets))
    return cuts[list(np.unravel_index(right.argmax(), right.shape))]


def steady_patterns(data, all_structures):
    rng = np.random.default_rng(0)
    features, targets = segments(load(data / "muse/calibrate", ("AF7", "AF8")))
    each = [rng.choice(np.flatnonzero(targets == n), SEGMENTS // 3, False) for n in (1, 2, 3)]
    chosen = rng.permutation(np.concatenate(each))
    features, targets = features[chosen], targets[chosen]
    split = round(TRAINING_SHARE * SEGMENTS)
    widths = range(1, 13) if all_structures else (2, 4, 8, 12)
    structures = [s for depth in (1, 2, 3) for s in product(widths, repeat=depth)]
    tried = []
    for structure in progress(structures, "structures"):
        given = features[:split], targets[:split, None].astype(float)
        network = train_network(*given, structure, decay=1e-3, logistic=False, iterations=25)
        tried.append(
            (np.corrcoef(network.outputs(features)[:, 0], targets)[0, 1], structure, network)
        )
    _, structure, network = max(tried, key=lambda each: np.nan_to_num(each[0]))
    boundaries = best_boundaries(network.outputs(features)[:, 0], targets)

    print(f"The best of {len(structures)} structures has hidden layers of {structure}.\n")
    print("| Segments | Errors | R |\n|---|---|---|")
    print("| The paper's own, training included | 1.79% (7 of 390) | 0.987 |")
    for name, (inputs, truth) in {
        "`muse/calibrate`, training included": (features, targets),
        "Its 40% that did not train": (features[split:], targets[split:]),
        "`muse/test`, a later sitting": segments(load(data / "muse/test", ("AF7", "AF8"))),
    }.items():
        outputs = network.outputs(inputs)[:, 0]
        errors = int((1 + np.digitize(outputs, boundaries) != truth).sum())
        r = np.corrcoef(outputs, truth)[0, 1]
        print(f"| {name} | {errors / len(truth):.2%} ({errors} of {len(truth)}) | {r:.3f} |")


def eye_state(eog, height):
    """Return the paper's K at its first firing: 1 for a swing up then down, -1 for the reverse."""
    for end in range(1, len(eog)):
        window = eog[max(0, end - EYE_WINDOW_FRAMES) : end]
        up, down = np.flatnonzero(window >= height), np.flatnonzero(window <= -height)
        if min(len(up), len(down)) >= EYE_OVERSHOOTS:
            return 1 if up[0] < down[0] else -1
    return 0


def eye_trigger(data):
    def states(clips, height):
        return [(c.label, eye_state(-np.diff(c.frames.eog)[:, 0], height)) for c in clips]

    def right(found):
        return sum(state == {"left_wink": 1, "right_wink": -1}.get(k, 0) for k, state in found)

    early, later = (load(data / "muse" / part, ("AF7", "AF8")) for part in ("calibrate", "test"))
    height = max((10, 15, 20, 30, 50, 80, 120), key=lambda h: right(states(early, h)))
    found = states(later, height)
    winks = [each for each in found if "wink" in each[0]]
    fired = sum(bool(state) for label, state in found if "wink" not in label)
    print(
        f"\nThe published eye trigger on AF7 - AF8, with h = {height} µV, the best on "
        f"`muse/calibrate`, gives the right side for {right(winks)} of {len(winks)} winks in "
        f"`muse/test`, and fires in {fired} of its {len(found) - len(winks)} other clips."
    )


def click_trigger(data):
    def clicks(clips, gain):
        envelopes = (np.minimum(gain * c.frames.envelope.mean(axis=1), ENVELOPE_MAX) for c in clips)
        found = [bool(PulseFinder(PAPER_SHAPE).push(envelope)) for envelope in envelopes]
        raises = sum(f for f, clip in zip(found, clips, strict=True) if clip.label == "brow")
        return raises, sum(found) - raises

    early, later = (load(data / "epoc" / part, ("AF3", "AF4")) for part in ("calibrate", "test"))
    gain = max(range(2, 21), key=lambda gain: np.subtract(*clicks(early, gain)))
    raises, others = clicks(later, gain)
    total = sum(clip.label == "brow" for clip in later)
    print(
        f"\nThe published click on AF3 and AF4, with a gain of {gain}, the best on "
        f"`epoc/calibrate`, hears {raises} of {total} raises in `epoc/test`, and fires in "
        f"{others} of its {len(later) - total} other clips."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared/data")
    parser.add_argument(
        "--all-structures", action="store_true", help="every width from 1 to 12: 1884 networks"
    )
    args = parser.parse_args()
    if not args.data.is_dir():
        parser.error(f"the public recordings are not in {args.data}")
    steady_patterns(args.data, args.all_structures)
    eye_trigger(args.data)
    click_trigger(args.data)


if __name__ == "__main__":
    main()
