"""The built-in simulator against closed-form motion and geometry."""

import math

import numpy as np
import pytest

from emg_common.errors import UserError
from wheelchair_base.course import COURSES, Course, Pose, Wall, find_course
from wheelchair_base.sim.floor_plan import FloorPlan, Footprint
from wheelchair_base.sim.simulator import SCAN_ANGLES_RAD, Simulator


def among(*walls, start=None):
    return Simulator(Course("test", "", walls, route=((0, 0), (1, 0))), start=start)


def wall_at(x_m):
    """A long wall across the x axis, with its near face at `x_m`."""
    middle_m = x_m + math.copysign(0.06, x_m)
    return Wall((middle_m, -50), (middle_m, 50))


def drive(simulator, linear_mps, angular_radps, seconds):
    for _ in range(round(seconds / 0.04)):
        simulator.command(linear_mps, angular_radps)
        simulator.step(0.04)


def test_acceleration_is_limited():
    chair = among()
    drive(chair, 1.0, 1.5, 0.2)
    assert (chair.linear_mps, chair.angular_radps) == pytest.approx((0.3, 0.6))


def test_speed_is_limited():
    chair = among()
    drive(chair, 1e300, -1e300, 2)
    assert (chair.linear_mps, chair.angular_radps) == pytest.approx((1.7, -2))


def test_a_left_turn_follows_its_circle():
    chair = among()
    drive(chair, 0.3, 0.6, 4)
    angle = 0.6 * (4 - 0.1)  # both ramps take 0.2 s
    expected = (0.5 * math.sin(angle), 0.5 * (1 - math.cos(angle)), angle)
    assert chair.pose == pytest.approx(expected, abs=1e-4)
    assert chair.distance_m == pytest.approx(0.5 * angle)


@pytest.mark.parametrize("steps", [[0.01] * 200, [1e6 * 0.02]])
def test_it_brakes_by_itself_when_commands_stop(steps):
    chair = among()
    drive(chair, 0.6, 0, 1)
    chair.command(0.6, 0)
    start_m = chair.pose.x_m
    for dt_s in steps:
        chair.step(dt_s)
    assert chair.timed_out
    assert chair.linear_mps == 0
    assert chair.pose.x_m - start_m == pytest.approx(0.6 * 0.25 + 0.6**2 / 3, abs=0.01)


@pytest.mark.parametrize("bad", [(math.nan, 0), (0.5, math.nan), (math.inf, 0)])
def test_a_command_that_is_not_a_number_brakes_at_once(bad):
    chair = among()
    drive(chair, 0.6, 0, 1)
    assert not chair.command(*bad)
    chair.step(0.1)
    assert chair.linear_mps == pytest.approx(0.45)
    assert np.isfinite(chair.pose).all()


@pytest.mark.parametrize("dt_s", [0, -1, math.nan, math.inf])
def test_bad_time_moves_nothing(dt_s):
    chair = among()
    drive(chair, 0.6, 0, 1)
    pose = chair.pose
    chair.step(dt_s)
    assert chair.pose == pose


@pytest.mark.parametrize(("speed_mps", "stop_m"), [(0.6, 1.45), (1.7, 1.45), (-0.6, -1.55)])
def test_each_contact_counts_once(speed_mps, stop_m):
    chair = among(wall_at(2), wall_at(-2))
    drive(chair, speed_mps, 0, 6)
    assert chair.collisions == 1
    assert chair.pose.x_m == pytest.approx(stop_m, abs=0.002)
    drive(chair, -speed_mps, 0, 0.6)
    assert not chair.in_contact
    drive(chair, speed_mps, 0, 3)
    assert chair.collisions == 2


@pytest.mark.parametrize(("wall_m", "collisions"), [(0.62, 1), (0.65, 0)])
def test_a_corner_sweeps_when_turning_on_the_spot(wall_m, collisions):
    chair = among(wall_at(wall_m))
    drive(chair, 0, 0.5, 14)
    assert chair.collisions == collisions


@pytest.mark.parametrize(
    ("wall", "gap_m"),
    [
        (wall_at(1), 0.45),
        (Wall((0, 1), (0, 2)), 0.68),  # its end faces the chair's side
        (Wall((0.85, 1.22), (2, 1.22), thickness_m=1), 0.5),  # corner to corner
        (Wall((0, -5), (0, 5)), 0),  # crossing, with no corner inside the other box
        (Wall((0, 0), (0.1, 0)), 0),  # wholly under the chair
    ],
)
def test_clearance(wall, gap_m):
    assert among(wall).clearance_m() == pytest.approx(gap_m)


def test_the_scan_of_a_wall():
    chair = among(wall_at(2), wall_at(3), start=Pose(0, 0, 0.4))
    cosine = np.cos(SCAN_ANGLES_RAD + 0.4)
    np.testing.assert_allclose(chair.scan(), np.where(cosine > 2 / 12, 2 / cosine, np.inf))
    assert np.isinf(among().scan()).all()


def test_sonars_measure_from_their_mounts():
    ranges_m = among(wall_at(2), start=Pose(0, 0, math.pi / 2)).sonar_ranges()
    assert ranges_m["right"] == pytest.approx(2 - 0.32)
    assert ranges_m["left"] == ranges_m["front"] == math.inf


@pytest.mark.parametrize("course", COURSES.values(), ids=COURSES)
def test_every_course_is_closed_and_has_room(course):
    chair = Simulator(course)
    plan = FloorPlan(course.walls)
    assert chair.scan()[180] > 3 + 0.55
    for point in course.route:
        ranges_m = plan.cast(point, np.radians(np.arange(0, 360, 0.25)))
        assert 0.9 < ranges_m.min() <= ranges_m.max() < math.inf
    for a, b in zip(course.route, course.route[1:], strict=False):
        yaw_rad = math.atan2(b[1] - a[1], b[0] - a[0])
        for x_m, y_m in np.linspace(a, b, 60):
            assert plan.clearance_m(Pose(x_m, y_m, yaw_rad), Footprint()) > 0.12
    for doorway in course.doorways:
        east, north, west, south = plan.cast(doorway, np.radians([0, 90, 180, 270]))
        assert min(east + west, north + south) == pytest.approx(0.9)


def test_an_unknown_course_lists_the_known():
    with pytest.raises(UserError, match="flat, hall, corridor"):
        find_course("moon")
