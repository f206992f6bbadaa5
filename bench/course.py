"""Driving on the courses, in simulated time: python bench/course.py [--hours H] [--seeds N]"""

import argparse
import random
import statistics
from dataclasses import replace
from typing import NamedTuple

from emg_classifier.profile import load_profile
from emg_common.progress import progress
from emg_driver.synthetic import Person
from emgchair.closed_loop import SIMULATED, DecodedFace, SimulatedChair, ride
from testbed.riders.face import (
    FIVE_COMMANDS,
    SONARS_ONLY,
    cluttered,
    commands_used,
    ideal_joystick_s,
    wander,
)
from testbed.riders.holding_forward import try_doorway
from wheelchair_base.course import COURSES, DEFAULT_COURSE, find_course
from wheelchair_base.rider.pilot import Pilot
from wheelchair_hmi.settings import Settings

RUN_S = 300
MOST_TIMES_JOYSTICK = 1.5


class Mode(NamedTuple):
    name: str
    #: Of the hours asked for.
    share: float
    settings: Settings = SIMULATED
    available: tuple[str, ...] = FIVE_COMMANDS
    cheap: bool = True


FAST = replace(SIMULATED, max_speed_mps=1.5, speed_step_mps=0.5, accel_mps2=1.0)
MODES = (
    Mode("Latched", 0.7),
    Mode("Momentary", 0.3, replace(SIMULATED, momentary=True), (*FIVE_COMMANDS, "RV")),
    Mode("Latched, top speed 1.5 m/s", 0.2, FAST),
    Mode("Six sonars, no laser", 0.3, SONARS_ONLY, cheap=False),
    Mode("No sensor", 0.1, replace(SIMULATED, use_scan=False), cheap=False),
)
HOMES_EVERY = 5
DOORWAY_WAYS = {
    "An ideal laser": (0.6, False, True),
    "A cheap laser": (0.6, True, True),
    "A cheap laser, at 0.3 m/s": (0.3, True, True),
    "A cheap laser, with no help": (0.6, True, False),
}


def table(*headings):
    print("\n| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def synthetic_people(seeds):
    """Print a row for each course, and return whether the default course met its targets."""
    profile, met = load_profile("demo"), True
    table(
        "Course", "Finished", "Used all five commands", "Collisions", "Ideal joystick",
        "Median time", "Slowest time", "Median arming",
    )  # fmt: skip
    for course in COURSES.values():
        rides = [
            ride(SimulatedChair(course), Pilot(course, seed), DecodedFace(Person(seed), profile))
            for seed in progress(range(seeds), course.name)
        ]
        ideal_s = ideal_joystick_s(course, SIMULATED)
        times_s = [one.driving_s for one in rides]
        finished = sum(one.finished for one in rides)
        all_five = sum(commands_used(one) >= {*FIVE_COMMANDS} for one in rides)
        collisions = sum(one.collisions for one in rides)
        row(
            f"`{course.name}`",
            f"{finished} of {seeds}",
            f"{all_five} of {seeds}",
            collisions,
            f"{ideal_s:.1f} s",
            *(
                f"{t:.1f} s ({t / ideal_s:.2f}×)"
                for t in (statistics.median(times_s), max(times_s))
            ),
            f"{statistics.median(one.total_s - one.driving_s for one in rides):.1f} s",
        )
        if course.name == DEFAULT_COURSE:
            in_time = max(times_s) <= MOST_TIMES_JOYSTICK * ideal_s
            met = finished == all_five == seeds and not collisions and in_time
    return met


def random_rider(hours):
    """Print a row for each mode, and return whether the laser kept the chair off every wall."""
    table(
        "Mode", "Hours", "Collisions", "Driven", "In reverse", "Turned", "Top speed",
        "Approaches", "Closest",
    )  # fmt: skip
    courses, first_seed, collisions = list(COURSES.values()), 0, 0
    for name, share, settings, available, cheap in MODES:
        seeds = range(first_seed, first_seed + max(round(share * hours * 3600 / RUN_S), 1))
        first_seed, runs = seeds.stop, []
        for seed in progress(seeds, name):
            course = courses[seed % len(courses)]
            if cheap and seed % HOMES_EVERY == 0:
                course = find_course(f"home:{seed}")
            course = cluttered(course, random.Random(seed)) if seed % 2 else course
            runs.append(wander(course, settings, seed, RUN_S, available, cheap))
        if settings.use_scan:
            collisions += sum(run.collisions for run in runs)
        row(
            name,
            f"{len(runs) * RUN_S / 3600:.1f}",
            sum(run.collisions for run in runs),
            f"{sum(run.distance_m for run in runs):.0f} m",
            f"{sum(run.reversed_m for run in runs):.0f} m",
            f"{sum(run.turned_rad for run in runs):.0f} rad",
            f"{max(run.top_speed_mps for run in runs):.2f} m/s",
            sum(run.approaches for run in runs),
            f"{1000 * min(run.closest_m for run in runs):.0f} mm",
        )
    return collisions == 0


def doorways(count):
    table("Holding forward", "Through the doorway", "Median time", "Stopped by the wall beside it")
    for name, (speed_mps, cheap, assist) in DOORWAY_WAYS.items():
        aimed, beside = (
            [try_doorway(seed, speed_mps, cheap, aside_m, assist=assist) for seed in range(count)]
            for aside_m in ((0.0, 0.3), (0.9, 1.5))
        )
        times_s = [run.seconds for run in aimed if run.through]
        row(
            name,
            f"{len(times_s)} of {count}",
            f"{statistics.median(times_s or [0]):.1f} s",
            f"{sum(run.stopped_straight for run in beside)} of {count}",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=10, help="of the random rider; 0 skips it")
    parser.add_argument("--seeds", type=int, default=20, help="synthetic people; 0 skips them")
    parser.add_argument("--doorways", type=int, default=200, help="tries of each kind; 0 skips it")
    args = parser.parse_args()
    if args.doorways > 0:
        doorways(args.doorways)
    people_met = args.seeds <= 0 or synthetic_people(args.seeds)
    rider_met = args.hours <= 0 or random_rider(args.hours)
    return 0 if people_met and rider_met else 1


if __name__ == "__main__":
    raise SystemExit(main())
