"""How soon the chair brakes for each fault: the table in docs/results/stopping.md."""

import argparse
import sys

from testbed.fault_rig import FAULTS, Rig
from testbed.ros_kit import Ros


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--only", default="", help="run the faults whose name holds this")
    args = parser.parse_args()
    print("| Fault | Reason shown | Braking, median (ms) | Worst (ms) | To rest (m) | Restarts |")
    print("|---|---|--:|--:|--:|--:|")
    failed = False
    with Ros() as ros:
        rig = Rig(ros)
        for name, fault in FAULTS.items():
            if args.only not in name:
                continue
            outcomes = [rig.trial(fault) for _ in range(args.trials)]
            times_ms = sorted(1000 * each.braking_s for each in outcomes)
            distances_m = [each.distance_m for each in outcomes if each.distance_m is not None]
            reasons = ", ".join(sorted({f"`{each.reason}`" for each in outcomes if each.reason}))
            restarts = sum(each.restarted for each in outcomes)
            failed |= restarts > 0 or times_ms[-1] > (50 if name == "estop" else 300)
            distance = f"{max(distances_m):.2f}" if distances_m else "–"
            cells = name, reasons or "–", f"{times_ms[len(times_ms) // 2]:.0f}"
            print("|", *(f"{c} |" for c in (*cells, f"{times_ms[-1]:.0f}", distance, restarts)))
            sys.stdout.flush()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
