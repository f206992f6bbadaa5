"""Records a drive, and counts the replays that give its commands at its sample times.

python bench/replays.py [--times N] [--source FILE --profile P] [--launch ARGUMENT:=VALUE ...]
With --launch, `ros2 bag play` replays, through replay.launch.py; otherwise `drive` does.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from testbed.bag_kit import commands_in, synthetic_ride
from testbed.launch_kit import loose_parameters, ros2_launch
from testbed.ros_kit import LOOSE_FLAGS, Ros

RIDE = "rest:0.5,jaw:0.8,rest:0.7,left_wink:0.8,rest:0.7,right_wink:0.8,rest:1,brow_double,rest:1"


def drive(ros, source, profile, *more):
    flags = ("--headless", "--json", "--armed", *LOOSE_FLAGS, *more)
    process = ros.emgchair("drive", "--source", source, "--profile", profile, *flags)
    commands = json.loads(process.communicate()[0])["commands"]
    return [(each["t"], each["command"]) for each in commands]


def play(ros, bag, again, arguments):
    values = {"bag": bag, "record_to": again, "params_file": loose_parameters(bag.parent)}
    command = [*ros2_launch("replay", page=False, **values), *arguments]
    ros.spawn(command, stdout=sys.stderr, stdin=subprocess.DEVNULL).wait()
    return commands_in(again)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", type=int, default=10)
    parser.add_argument("--source", help="a synthetic ride if not given")
    parser.add_argument("--profile", default="demo")
    parser.add_argument("--launch", nargs="*")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Ros() as ros:
        bag = Path(folder, "bag")
        source = args.source or synthetic_ride(Path(folder, "ride.csv"), RIDE)
        live = drive(ros, source, args.profile, "--record", bag)
        replays = [
            drive(ros, bag, args.profile)
            if args.launch is None
            else play(ros, bag, Path(folder, f"replay{number}"), args.launch)
            for number in range(args.times)
        ]
    print("live:", *(f"{command} at {t_s:.2f} s" for t_s, command in live), sep="\n  ")
    print(f"{replays.count(live)} of {args.times} replays are the same")
    return 0 if live and replays.count(live) == args.times else 1


if __name__ == "__main__":
    sys.exit(main())
