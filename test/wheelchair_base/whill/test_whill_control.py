"""The WHILL's frames and rules, in simulated time, where the emulator can be strict."""

import math
import struct
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testbed.emulators.whill import Chair, sealed
from wheelchair_base.whill import protocol
from wheelchair_base.whill.control import WhillControl
from wheelchair_base.whill.odometry import WhillOdometry


@pytest.mark.parametrize(
    ("frame", "written"),
    [
        (protocol.velocity(0.5, 0), "AF 07 08 00 01 C2 00 00 63"),
        (protocol.velocity(0, 0), "AF 07 08 00 00 00 00 00 A0"),
        (protocol.velocity(-0.2, 0), "AF 07 08 00 FF 4C 00 00 13"),
        (protocol.velocity(0, 0.5), "AF 07 08 00 00 00 FF 21 7E"),
        (protocol.HAND_BACK, "AF 05 03 01 00 00 A8"),
        (protocol.POWER_ON, "AF 03 02 01 AF"),
        (protocol.POWER_ON_REPLY, "AF 02 52 FF"),
        (protocol.POWER_OFF, "AF 03 02 00 AE"),
        (protocol.start_data(100), "AF 06 00 01 00 64 00 CC"),
        (protocol.STOP_DATA, "AF 02 01 AC"),
    ],
)
def test_the_example_frames(frame, written):
    assert frame == bytes.fromhex(written)


def test_a_velocity_beyond_the_chairs_range_is_clamped_and_does_not_wrap():
    assert protocol.velocity(1e308, 1e308) == protocol.velocity(1500 / 900, 750 / 446.4)
    assert protocol.velocity(-40, -40) == protocol.velocity(-500 / 900, -750 / 446.4)


@settings(max_examples=150)
@given(
    junk=st.lists(st.binary(max_size=9) | st.sampled_from([b"\xaf", b"\xaf\x1f\x01", b"\xaf\x02"])),
    chunk=st.integers(1, 50),
)
def test_no_bytes_break_the_parser_or_hide_the_reports_after_them(junk, chunk):
    chair = Chair()
    chair.battery, chair.error, chair.power, chair.speeds = 0x2F, 0xAF, True, [0.5, 0.25]
    data, parser = b"".join(junk) + chair.data_set_1() * 3, protocol.ReportParser()
    reports = [r for at in range(0, len(data), chunk) for r in parser.push(data[at : at + chunk])]
    assert reports[-2:] == [protocol.Report(0x2F, -0.5, 0, 0, 0.5, 0.25, True, 0xAF)] * 2


def test_a_report_with_a_wrong_checksum_is_ignored():
    frame = bytearray(Chair().data_set_1())
    frame[30] ^= 1
    assert protocol.ReportParser().push(bytes(frame)) == []


class Bench:
    def __init__(self):
        self.now_s = 1.0
        self.chair, self.control = Chair(), WhillControl(0.2, self.now_s)
        self.chair.power = True
        self.parser, self.odometry = protocol.ReportParser(), WhillOdometry()
        self.run(0.3, armed=False)

    def run(self, seconds, velocity=(0.0, 0.0), armed=True):
        """`velocity` or `armed` is None where that topic is silent."""
        for step in range(round(seconds / 0.001)):
            self.now_s += 0.001
            if step % 40 == 0 and velocity is not None:
                self.control.on_velocity(*velocity, self.now_s)
            if step % 40 == 0 and armed is not None:
                self.control.on_state(armed, self.now_s)
            for report in self.parser.push(self.chair.advance(self.now_s)):
                self.control.on_report(report, self.now_s)
                self.odometry.push(report, self.now_s)
            self.chair.hear(self.control.tick(self.now_s), self.now_s)
        assert self.chair.violations == []
        assert self.chair.expiries == 0
        assert all(speed <= 0.011 for _, speed in self.chair.hand_backs)

    @property
    def reason(self):
        problem = self.control.problem(self.now_s)
        return problem and problem.reason


@pytest.fixture
def moving():
    bench = Bench()
    bench.run(1, (0.6, 0.0))
    assert bench.chair.speeds == pytest.approx([0.6, 0.6])
    assert bench.reason is None
    return bench


def test_the_emulator_does_notice_broken_rules():
    chair = Chair()
    chair.hear(protocol.POWER_ON + protocol.STOP_DATA + b"\xaf\x02\x01\x00\xaf", 0.0)
    assert len(set(chair.violations)) == 4
    chair = Chair()
    chair.hear(protocol.velocity(0.1, 0), 1.0)
    chair.advance(1.21)
    assert chair.expiries == 1


def test_while_disarmed_the_joystick_is_the_riders_whatever_cmd_vel_says():
    bench = Bench()
    bench.run(1, (0.5, 0.5), armed=False)
    assert bench.chair.velocities == []
    assert len(bench.chair.hand_backs) == 3


def test_a_step_is_ramped_and_capped_and_a_stop_is_at_once():
    bench = Bench()
    bench.run(0.1)
    bench.run(2, (9.0, -9.0))
    sent = bench.chair.velocities
    for (before_s, *before), (after_s, *after) in pairwise(sent):
        assert after[0] - before[0] <= 900 * 1.0 * (after_s - before_s) + 1
        assert after[1] - before[1] <= 446.4 * 3.0 * (after_s - before_s) + 1
    assert sent[-1][1:] == (1350, 536)
    bench.run(0.012, (-0.5, 0.5))
    assert sent[-1][1:] == (0, 0)


@pytest.mark.parametrize(
    ("inputs", "chair", "reason", "within_s"),
    [
        ({"velocity": None}, {}, "command_lost", 0.2),
        ({"armed": None}, {}, "command_lost", 0.2),
        ({"velocity": (math.nan, 0.0)}, {}, "not_a_number", 0.012),
        ({"velocity": (0.1, math.inf)}, {}, "not_a_number", 0.012),
        ({}, {"mute": True}, "base_quiet", 0.21),
        ({}, {"error": 42}, "base_fault", 0.06),
        ({}, {"power": False}, "base_fault", 0.06),
    ],
)
def test_a_fault_sends_zero_and_it_stays_zero_until_armed_anew(
    moving, inputs, chair, reason, within_s
):
    vars(moving.chair).update(chair)
    moving.run(within_s, **{"velocity": (0.6, 0.0)} | inputs)
    stopped = len(moving.chair.velocities) - 1
    assert moving.chair.velocities[stopped][1:] == (0, 0)
    assert moving.reason == reason
    vars(moving.chair).update(mute=False, error=0, power=True)
    moving.run(1, (0.6, 0.0))
    assert not any(front for _, front, _ in moving.chair.velocities[stopped:])
    assert (moving.reason, moving.chair.host_control) == (reason, False)
    moving.run(0.1, armed=False)
    moving.run(0.5, (0.2, 0.0))
    assert moving.chair.speed == pytest.approx(0.2)
    assert moving.chair.power_ons == 0


def test_a_driver_that_was_held_up_does_not_set_off_again(moving):
    for _ in range(10):
        moving.now_s += 0.04
        moving.control.on_velocity(0.6, 0.0, moving.now_s)
        moving.control.on_state(True, moving.now_s)
    assert moving.control.tick(moving.now_s) == protocol.velocity(0, 0)


@pytest.mark.parametrize("ending", [False, True])
def test_the_joystick_comes_back_only_at_rest(moving, ending):
    if ending:
        moving.control.end()
    moving.run(0.3, (0.6, 0.0), armed=ending)
    assert moving.chair.host_control
    moving.run(0.2, (0.6, 0.0), armed=ending)
    assert not moving.chair.host_control
    assert moving.control.finished == ending


def test_a_chair_that_cannot_be_heard_gets_time_to_stop_and_then_its_joystick(moving):
    moving.chair.mute = True
    moving.run(1.9, armed=False)
    assert moving.chair.host_control
    moving.run(0.2, armed=False)
    assert not moving.chair.host_control


def test_odometry_follows_the_wheels_through_many_turns(moving):
    moving.run(5, (0.6, 0.0))
    assert moving.odometry.pose == pytest.approx((moving.chair.travel[0], 0, 0), abs=0.03)
    moving.run(3, (-0.2, 0.5))
    right_m, left_m = moving.chair.travel
    assert moving.odometry.pose.yaw_rad == pytest.approx((right_m - left_m) / 0.496, abs=0.03)
    assert moving.odometry.pose.y_m < -0.1
    velocity = moving.odometry.linear_mps, moving.odometry.angular_radps
    assert velocity == pytest.approx((-0.2, 0.5), abs=0.01)


@pytest.mark.parametrize(
    ("chair", "goes_on"), [({}, True), ({"error": 42}, False), ({"mute": True}, False)]
)
def test_after_a_hold_up_a_pause_lets_it_go_on_unless_the_chair_is_at_fault(moving, chair, goes_on):
    moving.run(0.3, None)
    vars(moving.chair).update(chair)
    moving.run(0.5, (0.6, 0.0))
    assert (moving.reason, moving.chair.speed) == ("command_lost", 0)
    moving.control.on_pause(moving.now_s)
    moving.run(0.1, None)
    assert moving.chair.speed == 0
    moving.run(0.5, (0.2, 0.0))
    assert moving.chair.speed == pytest.approx(0.2 * goes_on)


def test_a_pause_does_not_answer_a_velocity_that_was_no_number(moving):
    moving.run(0.1, (math.nan, 0.0))
    moving.control.on_pause(moving.now_s)
    assert moving.reason == "not_a_number"


def test_going_forward_the_right_angle_falls_and_the_left_one_rises():
    """The signs are those of the maker's odometry, and owe nothing to the emulator."""
    odometry = WhillOdometry()
    for now_s, right, left in ((0.0, 0, 0), (0.1, -340, 260)):
        fields = struct.pack(">BhhhhhBBBB", 80, 0, right, left, -405, 315, 1, 0, 0, 0)
        (report,) = protocol.ReportParser().push(sealed(b"\xaf\x1f\x01" + bytes(14) + fields))
        odometry.push(report, now_s)
    assert odometry.pose.x_m == pytest.approx(0.04, abs=0.001)
    assert (odometry.linear_mps, odometry.angular_radps) == pytest.approx((0.4, 0.2), abs=0.01)
