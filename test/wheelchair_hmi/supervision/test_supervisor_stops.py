import pytest

from testbed.supervisor_rig import Rig
from testbed.supervisor_troubles import FAULTS, go_silent
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault
from wheelchair_hmi.supervision.supervisor import Supervisor


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_stops_disarms_and_nothing_restarts_the_chair(name):
    reason, inject = FAULTS[name]
    rig = Rig().speeding()
    rig.hold("TL")
    inject(rig)
    rig.tick()
    assert (rig.state.armed, rig.state.reason, rig.velocity) == (False, reason, (0, 0))

    stopped = len(rig.states)
    rig.wait(4)
    rig.give("SU", "TL")
    assert rig.state.reason == reason
    assert rig.arm() == ""
    rig.wait(1)
    assert not rig.moved_since(stopped)
    rig.step(command="SU", held="SU")
    assert 0 < rig.state.linear_mps < 0.01
    assert rig.state.speed_mps == rig.settings.speed_step_mps


@pytest.mark.parametrize("signal", ["good", "doubtful"])
def test_the_riders_stop_is_at_once_and_leaves_the_chair_armed(signal):
    rig = Rig().speeding()
    rig.hold("TR")
    rig.step(command="ST", held="TR", signal=signal)
    stopped = len(rig.states) - 1
    rig.wait(1, held="TR")
    assert not rig.moved_since(stopped)
    assert rig.state.armed


def test_nothing_moves_until_the_base_has_had_time_to_brake():
    rig = Rig().speeding()
    rig.step(command="ST")
    rig.hold("TL", 0.4)
    assert rig.velocity == (0, 0)
    rig.wait(0.2, held="TL")
    assert rig.state.angular_radps > 0


def test_the_emergency_stop_refuses_arming_until_it_is_released():
    rig = Rig()
    rig.press()
    rig.sequence("TL", "TR", "TL")
    assert "emergency" in rig.arm()
    assert not rig.state.armed
    rig.press(False)
    assert rig.arm() == ""


def test_a_repeated_fault_refuses_arming_while_it_lasts():
    rig = Rig()
    for _ in range(5):
        rig.core.report(Fault("base_fault", "error 7"), rig.now_s)
        rig.wait(0.2)
        assert rig.arm() == "error 7"
    assert rig.state.reason == "base_fault"
    rig.wait(0.4)
    assert rig.arm() == ""


@pytest.mark.parametrize("arrival", ["signal", "scan", "base", "arm"])
def test_an_arrival_does_not_hide_the_silence_before_it(arrival):
    rig = Rig().speeding()
    rig.silent.add("signal" if arrival == "arm" else arrival)
    rig.wait({"base": 0.2, "scan": 0.44}.get(arrival, 0.16))
    assert rig.state.linear_mps
    rig.now_s += 0.05
    {
        "signal": rig.send,
        "scan": lambda: rig.look(),
        "base": lambda: rig.roll(),
        "arm": rig.arm,
    }[arrival]()
    rig.tick()
    assert rig.velocity == (0, 0)


def test_gestures_in_a_queue_neither_arm_nor_move_it():
    rig = Rig().speeding()
    rig.silent.add("signal")
    rig.wait(8)
    rig.t_s -= 8
    stopped = len(rig.states)
    queued = {60: "TL", 80: "TR", 100: "TL", 170: "SU", 199: "SU"}
    for step in range(200):
        rig.send(command=queued.get(step, ""))
        assert rig.arm() != ""
    rig.silent.clear()
    rig.wait(3)
    assert not rig.state.armed
    assert rig.arm() == ""
    rig.wait(1)
    assert not rig.moved_since(stopped)


@pytest.mark.parametrize(("age_s", "recovers"), [(0.01, True), (2.0, False)])
def test_a_steady_delay_is_accepted_only_if_the_stamps_are_fresh(age_s, recovers):
    rig = Rig()
    rig.now_s += 2
    rig.origin["age_s"] = age_s
    rig.wait(2)
    assert "late" in rig.arm()
    rig.wait(2)
    assert (rig.arm() == "") == recovers


@pytest.mark.parametrize("pace", [0.976, 1.024])
def test_an_amplifier_clock_that_is_a_little_off_is_no_fault(pace):
    rig = Rig()
    rig.arm()
    for _ in range(500):
        rig.t_s += 0.04 * (pace - 1)
        rig.step()
    assert rig.state.armed


def test_a_fast_replay_is_a_backlog_unless_it_is_expected():
    for rate, armed in ((1, False), (2, True)):
        rig = Rig(simulated_base=True, start_armed=True, replay_rate=rate)
        for _ in range(25):
            rig.send()
            rig.step()
        assert rig.state.armed == armed


def test_a_configured_sonar_must_be_heard_and_an_unconfigured_laser_must_keep_on():
    rig = Rig(sonar_topics=("sonar/front",), sonar_poses=(0.5, 0, 0))
    assert "sonar/front" in rig.arm()

    rig = Rig(use_scan=False, watch_base=False).speeding()
    rig.silent.add("base")
    rig.wait(1)
    assert rig.state.armed
    go_silent("scan", 0.48)(rig)
    assert rig.state.pause_reason == "sensor_stale"


@pytest.mark.parametrize("commands", [("SU", "SU"), ("SD",), ("SD", "SU")])
def test_arming_straight_after_a_stop_resumes_nothing(commands):
    rig = Rig()
    rig.arm()
    rig.give(*commands)
    rig.disarm()
    stopped = len(rig.states)
    assert rig.arm() == ""
    rig.wait(2)
    assert not rig.moved_since(stopped)
    assert not rig.state.reverse


def test_a_released_emergency_stop_is_no_stop():
    rig = Rig().speeding()
    rig.press(False)
    rig.step()
    assert rig.state.linear_mps == 0.6


@pytest.mark.parametrize("name", ["estop", "attendant", "reported", "base quiet"])
def test_a_stop_cancels_a_half_given_arming_sequence(name):
    rig = Rig()
    rig.give("TL", "TR")
    FAULTS[name][1](rig)
    rig.wait(0.6)
    rig.give("TL")
    rig.wait(3)
    assert not rig.state.armed


@pytest.mark.parametrize(
    ("creep_s", "live", "drives"),
    [(0.001, True, False), (1e-4, True, False), (4e-6, True, True), (0.001, False, True)],
)
def test_a_stream_whose_stamps_age_however_slowly_does_not_drive(creep_s, live, drives):
    rig = Rig()
    rig.origin["live"] = live
    for _ in range(4000):
        rig.now_s += creep_s
        rig.origin["age_s"] += creep_s
        rig.step()
    assert (rig.arm() == "") == drives


@pytest.mark.parametrize("offset_s", [-0.9, 0.9])
def test_another_computers_clock_may_be_off_and_ours_may_step(offset_s):
    rig = Rig()
    rig.origin["age_s"] = offset_s
    rig.t_s = -1  # its stream begins
    rig.wait(1)
    rig.speeding()
    rig.origin["age_s"] -= 0.5
    rig.step()
    rig.origin["age_s"] += 0.5
    rig.wait(1)
    assert rig.state.linear_mps == 0.6


def test_a_stream_that_falls_behind_faster_than_any_clock_stops_the_chair():
    rig = Rig().speeding()
    for _ in range(100):
        rig.t_s -= 0.004
        rig.step()
    assert (rig.state.pause_reason, rig.velocity) == ("signal_late", (0, 0))


@pytest.mark.parametrize("timeout_s", [0.1, 0.2, 0.6])
def test_the_time_out_that_was_set_is_when_the_chair_stops(timeout_s):
    rig = Rig(signal_timeout_s=timeout_s, sensor_timeout_s=1, scan_timeout_s=1).speeding()
    assert rig.core.watchdogs.deadline_s == pytest.approx(rig.now_s + timeout_s)
    assert rig.core.tick(rig.now_s + timeout_s - 0.001).linear_mps == 0.6
    assert rig.core.tick(rig.now_s + timeout_s + 0.001).linear_mps == 0


def test_before_any_signal_it_says_that_none_is_arriving():
    assert Supervisor(Settings()).arm(0.0) == "no signal is arriving"
