"""The ride on real signals: the tables in docs/results/riding.md.

    .venv/bin/python bench/ride.py [PART ...] [--profile FILE] [--people first|second]

The parts are everyday, arming, calling, loss and rides.
To tune, use `--people first --gestures calibrate`.
"""

import argparse
import os
import statistics
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from emg_classifier.calibrating.calibration import calibrate
from emg_classifier.profile import load_profile
from emg_driver.recordings import ReadOptions
from emg_features.settings import WINKS
from emgchair.closed_loop import SIMULATED
from emgchair.evaluation.decoding import decode_file
from testbed import spliced
from testbed.real_rides import SplicedFace, Tally, arming_tries, decode, latched, real_ride, sit
from testbed.riders.face import ideal_joystick_s
from wheelchair_base.course import find_course
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import Supervisor

PARTS = ("everyday", "arming", "calling", "loss", "rides")
HALVES = {"all": slice(None), "first": slice(0, None, 2), "second": slice(1, None, 2)}
MODES = ("Momentary", "Latched")
#: Each column of rides: whether the chair latches, and its settings.
RIDES = {
    "0.6 m/s": (False, {"momentary_speed_mps": 0.6}),
    "0.6 m/s, no help": (False, {"momentary_speed_mps": 0.6, "assist": False}),
    "0.3 m/s (the default)": (False, {}),
    "Latched": (True, {}),
}
HOMES = "generated homes"
WAYS = ("flat", "corridor", HOMES)
#: Tuning rides in other homes, and with other lasers, than those that are reported.
FIRST_SEEDS = {"test": 0, "calibrate": 1000}
ARMING_ROUNDS = 5
CALL_AFTER_S = 4.0
#: For each kind of rider, the gestures that they lack, and their call.
CALLS = {
    "Winks": (
        (),
        [("right_wink", 0.6), ("rest", 0.6)] * 2 + [("left_wink", 0.6), ("rest", 0.6)] * 2,
    ),
    "A clench alone": (WINKS, [("jaw", 0.8), ("rest", 0.6)] * 2 + [("jaw", 3)]),
}
LOSS_ROUNDS = 5
LOSS = 0.02


def table(title, heads, rows):
    print(f"\n{title}\n\n| | {' | '.join(heads)} |\n|---|{'--:|' * len(heads)}")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(map(str, cells))} |", flush=True)


def by_column(title, heads, columns):
    table(title, heads, {name: [each[name] for each in columns] for name in columns[0]})


def stretches(intents):
    """Yield the unbroken parts of a recording. One file joins two sittings."""
    part = []
    for intent in intents:
        if part and intent.t_s - part[-1].t_s > 60:
            yield part
            part = []
        part.append(intent)
    yield part


def everyday(profile, paths):
    tallies, alone = (Tally(), Tally()), Tally()
    for path in paths:
        for intents in stretches(decode_file(path, profile, ReadOptions())):
            sit(intents, True, tallies[0])
            sit(map(latched, intents), True, tallies[1])
            sit(intents, False, alone)
    hours = alone.seconds / 3600
    columns = []
    for tally in tallies:
        metres, degrees = np.array([[0, 0], *tally.motions]).T
        columns.append(
            {
                "Time armed": f"{tally.armed_s / tally.seconds:.0%}",
                "Disarms an hour": f"{len(tally.disarms) / hours:.1f}",
                "Pauses an hour": f"{tally.pauses / hours:.1f}",
                "Calls for help": tally.calls,
                "Unasked metres an hour": f"{metres.sum() / hours:.2f}",
                "Longest unasked motion": f"{metres.max():.2f} m",
                "Unasked degrees an hour": f"{degrees.sum() / hours:.0f}",
                "Widest unasked turn": f"{degrees.max():.0f}°",
            }
        )
    by_column(f"Kept armed through {hours:.2f} h of {len(paths)} people", MODES, columns)
    print(
        f"\nLeft disarmed, the chair armed itself {alone.armings} times, and called {alone.calls}."
    )


def _face(profile, gestures, background, seed, **link):
    rng = np.random.default_rng(seed)
    start_s = rng.uniform(0, len(background) / spliced.RATE_HZ - 60)
    signal = spliced.SplicedSignal(background, gestures, rng, start_s)
    return SplicedFace(profile, signal, seed=seed, **link)


def _arm(profile, gestures, loss, seed, background):
    return arming_tries(_face(profile, gestures, background, seed, loss=loss), seed)


def arming(pool, profile, gestures, backgrounds):
    people, columns = backgrounds * ARMING_ROUNDS, []
    for loss in (0, LOSS):
        tries = list(pool.map(partial(_arm, profile, gestures, loss), range(len(people)), people))
        counts = [sum(0 < (each or 0) <= most for each in tries) for most in (1, 3)]
        first, third = (f"{count} ({count / len(tries):.0%})" for count in counts)
        columns.append({"At the first try": first, "Within three tries": third})
    by_column(f"Arming, {len(people)} times", ("A sound link", "2 % of packets lost"), columns)


def _call(profile, gestures, script, seed, background):
    """Return the seconds from the first gesture to the call, if it comes."""
    face, supervisor, now_s = _face(profile, gestures, background, seed), Supervisor(Settings()), 0
    for label, seconds in [("rest", CALL_AFTER_S), *script, ("rest", 1)]:
        face.act(label)
        for intent in face.intents(now_s := now_s + seconds):
            supervisor.on_intent(intent, intent.t_s)
            if supervisor.tick(intent.t_s).calling:
                return intent.t_s - CALL_AFTER_S
    return None


def calling(pool, profile, gestures, backgrounds):
    people, columns = backgrounds * ARMING_ROUNDS, []
    for lacking, script in CALLS.values():
        rider = profile.adjusted(bindings=dict.fromkeys(lacking, "none"))
        job = partial(_call, rider, gestures, script)
        times_s = [each for each in pool.map(job, range(len(people)), people) if each]
        heard = f"{len(times_s)} ({len(times_s) / len(people):.0%})"
        spread = f"{statistics.median(times_s):.1f} s, {max(times_s):.1f} s"
        columns.append({"Heard at the first try": heard, "Median and longest time": spread})
    by_column(f"Calling for help, {len(people)} times", CALLS, columns)


def loss(profile, clips):
    rng, rows = np.random.default_rng(0), {}
    labelled = [(label, clip) for label in clips for clip in clips[label]]
    for how in ("none", *spliced.LOSSES):
        heard, unbroken, pauses = [], [], 0
        for _ in range(1 if how == "none" else LOSS_ROUNDS):
            heard.append(0)
            unbroken.append(0)
            for label, clip in labelled:
                blocks = [clip] if how == "none" else spliced.lose_packets(clip, LOSS, how, rng)
                intents = decode(profile, blocks)
                right = [i.command for i in intents if i.command] == [profile.bindings[label]]
                heard[-1] += right
                unbroken[-1] += right and bool(intents[-1].held)
                pauses += sit(intents, kept_armed=True).pauses
        rows[how] = [f"{min(each)} to {max(each)}" for each in (heard, unbroken)] + [pauses]
    count = len(labelled)
    table(f"{count} gestures, 2 % of packets lost", ("Heard", "Held to the end", "Pauses"), rows)


def _ride(profile, gestures, latching, settings, name, seed, background):
    course = find_course(f"home:{seed}" if name == HOMES else name)
    face = _face(profile, gestures, background, seed, latching=latching, loss=LOSS)
    ride = real_ride(course, face, seed, settings)
    return name, ride, ride.riding_s / ideal_joystick_s(course, settings)


def rides(pool, profile, gestures, backgrounds, first_seed):
    names = [name for name in WAYS for _ in backgrounds]
    seeds, columns = range(first_seed, first_seed + len(names)), []
    for latching, settings in RIDES.values():
        job = partial(_ride, profile, gestures, latching, replace(SIMULATED, **settings))
        done = list(pool.map(job, names, seeds, backgrounds * len(WAYS)))
        every = [ride for _, ride, _ in done]
        ended = [ride for ride in every if ride.finished]
        hours = sum(ride.tally.armed_s for ride in every) / 3600
        clenching_s, metres, seconds = (
            sum(getattr(r, key) for r in ended) for key in ("clenching_s", "distance_m", "riding_s")
        )
        columns.append(
            {"Rides finished": _finished(done)}
            | {f"On {way}": _finished([each for each in done if each[0] == way]) for way in WAYS}
            | {
                "Gestures a metre": f"{sum(r.gestures for r in ended) / (metres or np.nan):.1f}",
                "Time spent clenching": f"{clenching_s / (seconds or np.nan):.0%}",
                "Collisions": sum(ride.collisions for ride in every),
                "Sequences by a slip": sum(ride.tally.sequences for ride in every),
                "Calls by a slip": sum(ride.tally.calls for ride in every),
                "Disarms an armed hour": f"{sum(len(r.tally.disarms) for r in every) / hours:.1f}",
                "Pauses an armed hour": f"{sum(r.tally.pauses for r in every) / hours:.1f}",
            }
        )
    title = "A beginner with a cheap laser and 2 % of packets lost; median time against a joystick"
    by_column(title, RIDES, columns)


def _finished(done):
    ratios = [ratio for _, ride, ratio in done if ride.finished]
    return f"{len(ratios)} of {len(done)}, {statistics.median(ratios or [np.nan]):.1f}×"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared/data")
    parser.add_argument("--profile", help="made from muse/calibrate if left out")
    parser.add_argument("--people", choices=HALVES, default="all")
    parser.add_argument("--gestures", choices=["test", "calibrate"], default="test")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    if not args.data.is_dir():
        parser.error(f"the public recordings are not in {args.data}")
    parts = args.parts or PARTS
    profile = (
        load_profile(args.profile) if args.profile else calibrate(args.data / "muse/calibrate")[0]
    )
    paths = sorted(args.data.glob("muse-everyday/*.gz"))[HALVES[args.people]]
    backgrounds = list(map(spliced.read, paths))
    clips = spliced.gesture_clips(args.data / "muse" / args.gestures)
    gestures = {label: list(map(spliced.from_onset, each)) for label, each in clips.items()}
    with ProcessPoolExecutor(args.jobs) as pool:
        if "everyday" in parts:
            everyday(profile, paths)
        if "arming" in parts:
            arming(pool, profile, gestures, backgrounds)
        if "calling" in parts:
            calling(pool, profile, gestures, backgrounds)
        if "loss" in parts:
            loss(profile, clips)
        if "rides" in parts:
            rides(pool, profile, gestures, backgrounds, FIRST_SEEDS[args.gestures])


if __name__ == "__main__":
    main()
