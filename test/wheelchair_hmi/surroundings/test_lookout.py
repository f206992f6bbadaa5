"""What the guard knows, from sensors that are late, partly blind, or see the chair itself."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_common.errors import UserError
from testbed.laser_kit import STEP_RAD, room, scan, with_thing
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.surroundings.laser import MOST_BEAMS, Mount, Scan, scan_age_s
from wheelchair_hmi.surroundings.laser_sensor import LaserSensor
from wheelchair_hmi.surroundings.lookout import Lookout
from wheelchair_hmi.surroundings.mask import Mask
from wheelchair_hmi.surroundings.sonars import Echo, Sonars
from wheelchair_hmi.surroundings.track import Odometry, Place, Trail

FOOTPLATE = (0.55, 0.0, 0.0)
SHINS = with_thing(with_thing(room(), 0.3, 0.42), -0.3, 0.42)


class Chair(Lookout):
    def __init__(self, **settings):
        settings = Settings(**{"scan_pose": (0, 0, 0), **settings})
        super().__init__(settings)
        self.laser, self.sonars = LaserSensor(settings), Sonars(settings)
        self.now_s = self.x_m = 0.0

    def see_scan(self, scan, now_s):
        self.track.advance(now_s)
        self.take(sight := self.laser.see(scan, self.track.trail, now_s))
        return sight.complaint

    def see_echo(self, name, echo, now_s):
        self.take(sight := self.sonars.see(name, echo, self.track.trail, now_s))
        return sight.complaint

    def look(self, ranges_m, times=1, **more):
        for _ in range(times):
            self.now_s += 0.1
            complaint = self.see_scan(scan(ranges_m, **more), self.now_s)
        return complaint

    def roll(self, distance_m, speed_mps=0.5):
        for step in range(round(distance_m / speed_mps / 0.04) + 1):
            self.now_s, self.x_m = self.now_s + 0.04, self.x_m + 0.04 * speed_mps * bool(step)
            self.track.hear(Odometry(self.x_m, 0, 0, speed_mps * bool(step), 0), self.now_s)
        self.track.hear(Odometry(self.x_m, 0, 0, 0, 0), self.now_s)

    @property
    def ahead_m(self):
        x_m, y_m = self.obstacles().T
        return x_m[(x_m > 0) & (abs(y_m) < 0.3)].min(initial=math.inf)


@pytest.mark.parametrize("failed", [math.inf, 0.0, math.nan])
def test_a_leg_in_the_blind_zone_is_there_until_the_laser_sees_past_it(failed):
    chair = Chair(scan_pose=FOOTPLATE)
    chair.look(with_thing(room(), 0, 0.3))
    chair.roll(0.2)
    chair.look(with_thing(room(), 0, failed, 0.3), times=900)
    assert chair.ahead_m == pytest.approx(0.65, abs=0.02)
    chair.look(room())
    assert chair.ahead_m > 4


@pytest.mark.parametrize(("open_ground", "lasts_s"), [(False, 10), (True, 1)])
def test_what_stops_reflecting_is_kept_for_a_while(open_ground, lasts_s):
    chair, dark = Chair(open_ground=open_ground), with_thing(room(), 0, math.inf, 0.5)
    chair.look(with_thing(room(), 0, 1.0))
    chair.look(dark, times=10 * lasts_s - 2)
    assert chair.ahead_m == pytest.approx(1.0, abs=0.02)
    chair.look(dark, times=4)
    assert chair.ahead_m > 3


def test_what_has_passed_out_of_a_half_circle_s_view_is_kept_for_a_minute():
    def half(ranges_m):
        chair.now_s += 0.1
        chair.see_scan(Scan(ranges_m[90:271], -math.pi / 2, STEP_RAD, (0.05, 12)), chair.now_s)
        return (np.hypot(*chair.obstacles().T) < 1).any()

    chair = Chair(scan_pose=FOOTPLATE)
    half(with_thing(room(), 1.0, 0.6))
    chair.roll(0.8)
    assert all(half(room()) for _ in range(500))
    chair.now_s += 10
    assert not half(room())


def test_a_scan_is_placed_where_the_chair_was_at_its_first_ray():
    chair = Chair()
    chair.roll(1.0)
    chair.see_scan(scan(room(2.0), age_s=0.4), chair.now_s)
    assert chair.ahead_m == pytest.approx(1.8, abs=0.02)


def test_with_no_odometry_points_move_by_what_a_base_that_lags_was_sent():
    chair = Chair()
    chair.look(room(3.0))
    for step in range(100):
        chair.track.send(0.6 * (step < 25), 0)
        chair.track.advance(chair.now_s + 0.04 * (step + 1))
    braking_m = 0.6**2 / 2 / 1.2
    assert chair.ahead_m == pytest.approx(3.0 - 0.6 - braking_m, abs=0.03)


def test_odometry_that_gives_only_a_velocity_moves_them_too():
    chair = Chair()
    chair.look(room(3.0))
    for step in range(26):
        chair.track.hear(Odometry(0, 0, 0, 0.5, 0), chair.now_s + 0.04 * step)
    assert chair.ahead_m == pytest.approx(2.5, abs=0.02)


@pytest.mark.parametrize("jump", [Odometry(9, 0, 0, 187, 0), Odometry(0, 0, 3, 0, 0)])
def test_odometry_that_jumps_neither_moves_nor_hides_what_was_seen(jump):
    chair = Chair()
    chair.roll(0)
    chair.look(room(2.0))
    for step, odometry in enumerate([jump, Odometry(0, 0, 0, 0, 0)] * 5, 1):
        chair.track.hear(odometry, chair.now_s + 0.04 * step)
        assert chair.ahead_m == pytest.approx(2.0, abs=0.01)


def test_a_simulated_chair_that_is_put_at_the_start_leaves_the_old_walls_behind():
    chair = Chair(simulated_base=True)
    chair.roll(0)
    chair.look(room(0.6))
    chair.track.hear(Odometry(-6, 1, 0, 0, 0), chair.now_s + 0.05)
    chair.look(with_thing(room(), 0, math.inf, 0.5))  # a hall too long for the laser
    assert chair.ahead_m > 3


def test_odometry_that_belies_the_command_earns_no_credit():
    chair = Chair()
    chair.look(room(), age_s=0.4)
    assert chair.doubt_s(chair.now_s) < 0.2
    for _ in range(10):
        chair.track.send(0.6, 0)
        chair.roll(0)
    assert chair.doubt_s(chair.now_s) == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("ranges_m", "more", "word"),
    [
        (np.full(360, math.inf), {}, "empty"),
        (np.zeros(360), {}, "empty"),
        (with_thing(np.full(360, math.inf), 0, 0.3), {}, "empty"),  # only the rider
        (room(), {"age_s": 2.0}, "too old"),
        ([], {}, "no beams"),
        (np.full(MOST_BEAMS + 1, 2.0), {}, "50,001 beams, and may have 50,000 at most"),
    ],
)
def test_a_scan_that_shows_nothing_of_now_does_not_count(ranges_m, more, word):
    chair = Chair()
    assert word in chair.look(ranges_m, **more)
    assert word in chair.laser.notes()[0]
    assert chair.look(room()) == ""


def test_open_ground_may_be_empty():
    assert Chair(open_ground=True).look(np.full(360, math.inf)) == ""


def test_a_driver_s_range_max_of_zero_hides_nothing():
    chair = Chair()
    chair.look(room(1.0), limits_m=(0.15, 0.0))
    assert chair.ahead_m == pytest.approx(1.0, abs=0.01)


@pytest.mark.parametrize(
    ("since_s", "turn_s", "age_s"),
    [
        (0.3, 0.1, 0.3),
        (2.0, 0.1, 2.0),
        (None, 0.18, 0.18),
        (-5, 0.1, 0.1),
        (1e9, 0, 0),
        (None, 99, 0.4),
    ],
)
def test_a_stamp_on_another_clock_counts_as_one_turn_old(since_s, turn_s, age_s):
    assert scan_age_s(since_s, turn_s) == age_s


@pytest.mark.parametrize("range_m", [0.3, 0.8])
def test_a_stray_point_is_no_obstacle_and_a_thin_post_is_one(range_m):
    chair, lone = Chair(), with_thing(room(), 0, range_m, 0.005)
    for _ in range(3):
        chair.look(room(), times=5)
        chair.look(lone)
        assert chair.ahead_m > 3
    chair.look(room())  # a post can slip between two beams
    chair.look(lone)
    assert chair.ahead_m == pytest.approx(range_m)


@pytest.mark.parametrize(
    ("settings", "place"),
    [
        ({}, (0, 1)),
        ({"scan_upside_down": True}, (0, -1)),
        ({"scan_pose": (0.2, 0.1, math.pi)}, (0.2, -0.9)),
        ({"scan_pose": (0, 0, math.pi / 2), "scan_upside_down": True}, (1, 0)),
    ],
)
def test_the_mounting_says_where_the_laser_s_left_is(settings, place):
    chair = Chair(**settings)
    chair.look(with_thing(room(), math.pi / 2, 1.0))
    near = chair.obstacles()[np.hypot(*chair.obstacles().T) < 2]
    assert near.mean(axis=0) == pytest.approx(place, abs=0.01)
    chair.look(room())
    assert np.hypot(*chair.obstacles().T).min() > 3


def test_the_rider_s_legs_bar_the_way_until_their_mask_is_learned():
    chair = Chair()
    chair.look(SHINS, times=10)
    assert chair.ahead_m < 0.55
    assert "inside the chair's outline" in chair.laser.notes()[0]
    assert chair.laser.learn_mask() == "too few scans have come"
    chair.look(with_thing(SHINS, 0, 0.6), times=10)
    chair.look(with_thing(SHINS, 0, 0.25))  # a hand that passed once
    assert chair.laser.learn_mask() == ""
    chair.look(SHINS + 0.04)
    assert (chair.ahead_m > 3, chair.laser.notes()) == (True, [])
    for range_m in (0.6, 0.25):
        chair.look(with_thing(SHINS, 0, range_m))
        assert chair.ahead_m == pytest.approx(range_m, abs=0.01)


def test_a_mask_hides_nothing_outside_the_outline_nor_under_another_mounting():
    chair = Chair()
    chair.laser.mask = Mask(Mount(), (0.55 + 0j,))
    chair.look(with_thing(room(), 0, 0.57))
    assert chair.ahead_m == pytest.approx(0.57, abs=0.01)
    chair.laser.set_mount(Mount(0.01))
    assert chair.ahead_m < 1
    chair.laser.set_mount(Mount(0.1))
    assert chair.ahead_m < 1
    chair.look(with_thing(room(), 0, math.inf, 0.3))
    assert chair.ahead_m > 3
    chair.look(with_thing(room(), 0, 0.42))
    assert chair.ahead_m < 0.55
    assert "another mounting" in chair.laser.notes()[0]


def test_no_mask_is_learned_on_a_guess():
    chair = Chair(scan_pose=())
    chair.look(SHINS, times=30)
    assert "scan_pose" in chair.laser.learn_mask()


def test_a_mask_is_stored_whole_and_a_damaged_one_is_refused():
    mask = Mask(Mount(0.4, 0, 3.14, True), (0.4 + 0.12j, 0.4 - 0.12j))
    text = mask.to_json().encode()
    assert Mask.from_json(text, "mask") == mask
    for damaged in (
        text[:-9],
        b"[]",
        b"\xff",
        *(text.replace(b"3.14", x) for x in (b'"a"', b"NaN")),
    ):
        with pytest.raises(UserError, match=r"mask is damaged: .*; delete it"):
            Mask.from_json(damaged, "mask")
    with pytest.raises(UserError, match="newer"):
        Mask.from_json(text.replace(b": 1,", b": 2,"), "mask")


def test_an_echo_stays_between_cones_and_goes_when_a_cone_finds_its_place_empty():
    chair = Chair(sonar_topics=("front",), sonar_poses=FOOTPLATE)
    echo = Echo(0.5, 0.5, (0.02, 3.0))
    chair.roll(0)
    assert chair.see_echo("front", echo, chair.now_s) == ""
    for yaw_rad, stays in ((0.3, True), (0.6, True), (0.3, True), (0.0, False)):
        chair.now_s += 0.1
        chair.track.hear(Odometry(0, 0, yaw_rad, 0, 0), chair.now_s)
        chair.see_echo("front", echo._replace(range_m=math.inf), chair.now_s)
        assert (len(chair.obstacles()) > 2) == stays
    assert "nothing" in chair.see_echo("front", echo._replace(range_m=math.nan), chair.now_s)


@pytest.mark.parametrize("limits_m", [(0.2, 0.2), (0.2, 3.0), (0.2, 0.0)])
def test_minus_infinity_from_a_ranger_is_a_detection(limits_m):
    chair = Chair(sonar_topics=("front",), sonar_poses=FOOTPLATE)
    chair.see_echo("front", Echo(math.inf, 0.1, limits_m), 0)
    assert chair.ahead_m == math.inf
    chair.see_echo("front", Echo(-math.inf, 0.1, limits_m), 0.1)
    assert chair.ahead_m == pytest.approx(0.75, abs=0.01)


@pytest.mark.parametrize("beams", [3200, MOST_BEAMS])
@pytest.mark.parametrize("every", [1, 2])
def test_a_dense_scan_is_thinned_and_loses_no_thin_post(beams, every):
    chair, ranges_m = Chair(), np.full(beams, math.inf)
    ranges_m[::every] = 4.0
    ranges_m[beams // 2] = 0.8
    for now_s in (0.1, 0.2):
        complaint = chair.see_scan(Scan(ranges_m, -math.pi, math.tau / beams, (0.05, 12)), now_s)
    assert (complaint, chair.ahead_m) == ("", pytest.approx(0.8))
    assert len(chair.obstacles()) < 1500


def test_stray_points_in_a_dense_scan_hide_no_wall():
    chair, ranges_m = Chair(), np.full(14_400, 1.0)
    ranges_m[::5] = 0.7
    chair.see_scan(Scan(ranges_m, -math.pi, math.tau / len(ranges_m), (0.05, 12)), 0.1)
    assert chair.ahead_m == pytest.approx(0.95, abs=0.02)


def test_the_memory_that_a_scan_takes_grows_no_faster_than_its_beams():
    def peak_bytes(beams):
        chair, random = Chair(), np.random.default_rng(0)
        tracemalloc.start()
        for now_s in (0.1, 0.2, 0.3, 0.4):
            ranges_m = np.where(np.arange(beams) % 2, random.uniform(0.1, 5, beams), math.inf)
            chair.see_scan(Scan(ranges_m, 0, math.tau / beams, (0.05, 12)), now_s)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    assert peak_bytes(1400) < 5 * peak_bytes(350)
    assert peak_bytes(MOST_BEAMS) < 10e6


def test_any_number_of_lasers_guard_together_and_one_can_be_forgotten():
    chair = Chair()
    behind = LaserSensor(Settings(scan_pose=(-0.45, 0, math.pi)), "rear_scan")
    chair.look(with_thing(room(), 0, 1.0))
    chair.take(behind.see(scan(with_thing(room(), 0, 0.5)), chair.track.trail, chair.now_s))
    near = chair.obstacles()[np.hypot(*chair.obstacles().T) < 2, 0]
    assert (near.min(), near.max()) == pytest.approx((-0.95, 1.0), abs=0.01)
    chair.forget("rear_scan")
    chair.forget("never heard")
    assert chair.obstacles()[np.hypot(*chair.obstacles().T) < 2, 0].min() > 0


def test_a_scan_that_is_newer_than_the_trail_is_placed_where_the_chair_has_got_to():
    trail = Trail(((1.0, Place()),), (0.5, 0.0))
    assert trail.place_at(1.04).at == pytest.approx(0.02)
    assert trail.place_at(60).at == pytest.approx(0.15)  # a base that gets no command stops


def test_a_sonar_echo_fills_its_cone():
    points = Echo(1.0, np.pi / 3, (0.2, 3)).arc()
    assert (points.imag.min(), points.imag.max()) == pytest.approx((-0.5, 0.5))
    assert abs(Echo(0.05, 0.5, (0.2, 3)).arc()) == pytest.approx(0.2)
    assert len(Echo(3.0, 0.5, (0.2, 3)).arc()) == 0


def test_laser_readings_follow_the_ros_conventions():
    points, _ = Scan(np.array([1.0, np.inf, np.nan, 0.0, -np.inf]), 0, 0, (0.1, 10)).points()
    assert points == pytest.approx([1.0, 0.1])


def _usually(low, high):
    """A scan that is strange throughout is refused at once, and tries little of the code."""
    odd = st.sampled_from([0.0, math.nan, math.inf, -math.inf]) | st.floats(width=32)
    return st.integers(0, 3).flatmap(lambda die: odd if die == 3 else st.floats(low, high))


@settings(max_examples=150)
@given(
    st.lists(_usually(0.8, 1.0), max_size=40),
    st.tuples(_usually(-3, 3), _usually(0.01, 0.2), _usually(0, 0.2), _usually(6, 12)),
    st.booleans(),
)
def test_no_scan_however_strange_breaks_it(ranges_m, numbers, open_ground):
    chair = Chair(open_ground=open_ground)
    chair.look(room(1.0))
    strange = Scan(np.array(ranges_m), *numbers[:2], numbers[2:])
    with np.errstate(all="ignore"):
        complaints = [chair.see_scan(strange, now_s) for now_s in (1.0, 1.1)]
    if not (ranges_m and np.isfinite(numbers[:2]).all()):
        assert all("no beams, or no angles" in complaint for complaint in complaints)
    assert np.isfinite(chair.obstacles()).all()
