"""How soon the chair brakes for each fault: the table in docs/results/stopping.md."""

import argparse
import os
import re
import signal
import sys
from pathlib import Path

from testbed.fault_rig import FAULTS, Rig
from testbed.ros_kit import Ros

UNIT = Path(__file__).parents[1] / "deploy/emgchair.service"
#: A signal to the shared process is a signal to the supervisor.
SHARED_VICTIMS = ("supervisor", "simulator")
#: A cheap laser may drop a turn, so the guard drives on its memory for a moment.
LIMITS_MS = {"estop": 50, "laser goes stale": 500}


def take_the_units_priority():
    nice = int(re.search(r"^Nice=(.*)", UNIT.read_text(), re.MULTILINE)[1])
    try:
        os.setpriority(os.PRIO_PROCESS, 0, nice)
    except PermissionError:
        print(f"Only root may take the unit's Nice={nice}; going on without.", file=sys.stderr)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--only", default="", help="run the faults whose name holds this")
    parser.add_argument("--one-process", action="store_true", help="as `drive` runs the nodes")
    args = parser.parse_args()
    take_the_units_priority()
    print("| Fault | Reason shown | Braking, median (ms) | Worst (ms) | To rest (m) | Restarts |")
    print("|---|---|--:|--:|--:|--:|")
    failed = False
    with Ros() as ros:
        rig = Rig(ros, one_process=args.one_process)
        for name, fault in FAULTS.items():
            apart = isinstance(fault.cause, signal.Signals) and fault.node not in SHARED_VICTIMS
            if args.only not in name or (args.one_process and apart):
                continue
            outcomes = [rig.trial(fault) for _ in range(args.trials)]
            times_ms = sorted(1000 * each.braking_s for each in outcomes)
            distances_m = [each.distance_m for each in outcomes if each.distance_m is not None]
            reasons = ", ".join(sorted({f"`{each.reason}`" for each in outcomes if each.reason}))
            restarts = sum(each.restarted for each in outcomes)
            failed |= restarts > 0 or times_ms[-1] > LIMITS_MS.get(name, 300)
            distance = f"{max(distances_m):.2f}" if distances_m else "–"
            cells = name, reasons or "–", f"{times_ms[len(times_ms) // 2]:.0f}"
            print("|", *(f"{c} |" for c in (*cells, f"{times_ms[-1]:.0f}", distance, restarts)))
            sys.stdout.flush()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
