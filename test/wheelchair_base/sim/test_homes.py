import math
from itertools import pairwise

import numpy as np
import pytest

from emg_common.errors import UserError
from wheelchair_base.course import Course, Pose, Wall, find_course
from wheelchair_base.sim.cheap_sensors import CheapLaser, DriftingOdometry
from wheelchair_base.sim.floor_plan import FloorPlan, Footprint
from wheelchair_base.sim.simulator import Simulator

ROOM = Course("", "", (Wall((3.51, -9), (3.51, 9)), Wall((0, 0.16), (1, 0.16))), ((0, 0), (1, 0)))


@pytest.mark.parametrize("seed", range(12))
def test_a_home_is_closed_and_its_way_fits_the_chair(seed):
    home = find_course(f"home:{seed}")
    plan = FloorPlan(home.walls)
    assert home == find_course(f"home:{seed}") != find_course(f"home:{seed + 1}")
    for point in home.route:
        assert plan.cast(point, np.radians(np.arange(0, 360, 0.5))).max() < math.inf
    for corner in home.route[:-1]:
        assert plan.cast(corner, np.radians(range(360))).min() > 0.64 + 0.04  # room to turn
    widths_m = []
    for doorway in home.doorways:
        east, north, west, south = plan.cast(doorway, np.radians([0, 90, 180, 270]))
        widths_m.append(round(min(east + west, north + south), 2))
    assert sorted(widths_m) == [0.76, 0.81, 0.86, 0.9][: 4 - seed % 2]
    for start, end in pairwise(home.route):
        yaw_rad = math.atan2(end[1] - start[1], end[0] - start[0])
        for x_m, y_m in np.linspace(start, end, 20):
            assert plan.clearance_m(Pose(x_m, y_m, yaw_rad), Footprint(0.01, 0.01, 0.6)) > 0


@pytest.mark.parametrize("name", ["home:", "home:-1", "home:x", "homes"])
def test_a_home_needs_a_whole_number(name):
    with pytest.raises(UserError, match="home:SEED"):
        find_course(name)


def test_a_person_crosses_is_seen_keeps_off_the_chair_and_can_be_hit():
    course = Course("", "", (), ((0, 0), (1, 0)), walks=(((2, -1), (2, 1)), ((-2, 0), (0, 0))))
    chair, ahead_m = Simulator(course), []
    for _ in range(300):
        chair.step(0.04)
        ahead_m.append(chair.scan()[180])
        assert chair.clearance_m() > 0.15
    assert (min(ahead_m), max(ahead_m)) == (pytest.approx(1.82, abs=0.01), math.inf)

    chair = Simulator(Course("", "", (), ((0, 0), (1, 0)), walks=(((2, 0), (2, 0)),)))
    for _ in range(100):
        chair.command(1.0, 0)
        chair.step(0.04)
    assert chair.collisions == 1


@pytest.mark.parametrize("seed", range(3))
def test_the_cheap_laser_is_slow_uneven_late_noisy_and_partly_blind(seed):
    chair, laser = Simulator(ROOM), CheapLaser(seed)
    heard = [(t_s, s) for t_s in np.arange(0, 20, 0.04) if (s := laser.poll(chair, t_s))]
    turns_s = [sweep.turn_s for _, sweep in heard]
    assert 1 / 10 <= min(turns_s) <= 1 / 5.5
    assert max(turns_s) == 2 * min(turns_s)
    assert all(t_s - sweep.began_s > sweep.turn_s for t_s, sweep in heard)
    ranges_m = np.array([sweep.ranges_m for _, sweep in heard])
    ahead_m = ranges_m[:, 178:183]
    assert 0.005 < np.isinf(ahead_m).mean() < 0.08
    assert 0.01 < ahead_m[abs(ahead_m - 3) < 0.2].std() < 0.03
    assert np.isinf(ranges_m[:, 270]).mean() > 0.95  # the wall 0.1 m to its left


def test_odometry_drifts_a_little():
    chair = Simulator(Course("", "", (), ((0, 0), (1, 0))))
    wheels = DriftingOdometry(chair.pose, seed=1)
    for _ in range(500):
        chair.command(0.5, 0.05)
        chair.step(0.04)
        pose, *_ = wheels.read(chair)
    assert 0.05 < math.dist(pose[:2], chair.pose[:2]) < 1.5
