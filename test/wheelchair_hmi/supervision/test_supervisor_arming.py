import pytest

from emg_common.errors import UserError
from testbed.supervisor_rig import ALL, NO_BROW, Rig
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault

ARM = ("TL", "TR", "TL")


def test_it_starts_disarmed_and_commands_move_nothing():
    rig = Rig()
    rig.give("SU", "TL", "SU", "TR")
    assert (rig.state.armed, rig.state.reason) == (False, "start")
    assert not rig.moved_since(0)


@pytest.mark.parametrize(
    ("available", "arm", "disarm"),
    [
        (ALL, ARM, ("SD", "ST", "SD", "ST")),
        (NO_BROW, ARM, ARM),
        (("SU", "SD", "ST"), ("SD", "SU", "SD"), ("SD", "ST", "SD", "ST")),
        (("SU",), ("SU",) * 4, ("SU",) * 4),
        (("SU", "RV", "ARM", "PC"), ("ARM",), ("ARM",)),
    ],
)
def test_the_rider_arms_and_disarms_with_the_gestures_they_have(available, arm, disarm):
    rig = Rig(available)
    assert rig.state.arm_sequence == arm
    rig.sequence(*arm)
    assert rig.state.armed
    assert not rig.moved_since(0)
    rig.sequence(*disarm)
    assert (rig.state.armed, rig.state.reason) == (False, "rider")


@pytest.mark.parametrize(
    "run", [("TL", "TR"), ("SU", *ARM), (*ARM, "TR"), ("TL", "SD", "TR", "TL"), ("SU",) * 12]
)
def test_a_sequence_amid_other_movement_does_not_arm(run):
    rig = Rig()
    rig.sequence(*run)
    assert not rig.state.armed


def test_a_slow_sequence_does_not_arm():
    rig = Rig()
    rig.give(*ARM, pause_s=2.2)
    assert not rig.state.armed


def test_a_rider_with_only_a_stop_has_no_sequence():
    rig = Rig(("ST",))
    rig.sequence("ST", "ST")
    assert (rig.state.armed, rig.state.arm_sequence) == (False, ())


@pytest.mark.parametrize("upset", [{"signal": "doubtful"}, {"signal": "lost"}])
def test_a_sequence_across_a_bad_signal_does_not_arm(upset):
    rig = Rig()
    rig.give("TL", "TR")
    rig.step(**upset)
    rig.wait(0.6)
    rig.give("TL")
    rig.wait(3)
    assert not rig.state.armed
    rig.sequence(*ARM)
    assert rig.state.armed


def test_the_sequence_waits_for_a_neutral_face():
    rig = Rig()
    rig.give(*ARM)
    rig.wait(3, neutral=False)
    assert not rig.state.armed
    rig.step()
    assert rig.state.armed


@pytest.mark.parametrize(
    ("face", "refusal"),
    [
        ({"signal": "doubtful", "problem": "AF7 has poor contact"}, "AF7 has poor contact"),
        ({"signal": "lost", "problem": "AF7 is flat"}, "AF7 is flat"),
        ({"held": "SU"}, "the face is not at rest"),
        ({"neutral": False}, "the face is not at rest"),
    ],
)
def test_an_attendant_cannot_arm_on_a_bad_signal_or_a_held_gesture(face, refusal):
    rig = Rig()
    rig.wait(1, **face)
    assert rig.arm() == refusal
    assert (rig.state.armed, rig.state.not_ready) == (False, refusal)


def test_arming_an_armed_chair_changes_nothing():
    rig = Rig().speeding()
    rig.hold("TL")
    assert rig.arm() == ""
    assert rig.state.speed_mps == 0.6


def test_a_gesture_that_began_before_arming_moves_nothing():
    rig = Rig(NO_BROW)
    rig.arm()
    rig.wait(1, held="SU")
    assert not rig.moved_since(0)


@pytest.mark.parametrize("origin", [{"live": False}, {"age_s": 3600.0}])
@pytest.mark.parametrize("simulated", [False, True])
def test_a_recording_arms_only_a_simulated_base(origin, simulated):
    rig = Rig(simulated_base=simulated)
    rig.origin |= origin
    rig.sequence(*ARM)
    assert rig.state.armed == simulated
    assert rig.arm() == ""


def test_start_armed_works_once():
    rig = Rig(simulated_base=True, start_armed=True)
    assert rig.state.armed
    rig.core.report(Fault("base_fault", "error 7"), rig.now_s)
    rig.wait(2)
    assert not rig.state.armed


def test_start_armed_lapses_if_the_chair_is_not_ready_soon():
    rig = Rig(simulated_base=True, start_armed=True, sonar_topics=("s",), sonar_poses=(0, 0, 0))
    rig.wait(6)
    rig.core.on_obstacles("s", rig.points, rig.now_s)
    rig.step()
    assert (rig.state.armed, rig.state.not_ready) == (False, "")


def test_a_chair_left_standing_disarms_itself():
    rig = Rig(idle_timeout_s=3).speeding()
    rig.wait(4)
    rig.give("ST", pause_s=2.8)
    assert rig.state.armed
    rig.wait(0.4)
    assert (rig.state.armed, rig.state.reason) == (False, "idle")


def test_the_chair_and_the_computer_are_never_live_together():
    rig = Rig()
    rig.sequence("TR", "TL", "TR")
    assert rig.state.computer
    rig.sequence(*ARM)
    assert "computer" in rig.arm()
    rig.sequence("TR", "TL", "TR")
    rig.sequence(*ARM)
    rig.sequence("TR", "TL", "TR")
    assert (rig.state.armed, rig.state.computer) == (True, False)
    assert not any(state.armed and state.computer for state in rig.states)


def test_an_attendant_takes_the_face_back_from_the_computer():
    rig = Rig()
    rig.sequence("TR", "TL", "TR")
    rig.core.disarm()
    assert rig.arm() == ""


def test_the_computer_waits_for_a_standstill():
    rig = Rig(("SU", "ARM", "PC"))
    rig.arm()
    rig.hold("SU", 2)
    rig.step(command="ARM")
    rig.step(command="PC")
    assert (rig.state.armed, rig.state.computer) == (False, False)


@pytest.mark.parametrize(
    "settings",
    [
        {"max_speed_mps": 3},
        {"max_speed_mps": float("nan")},
        {"accel_mps2": True},
        {"signal_timeout_s": 0},
        {"margin_m": "wide"},
        {"momentary": "no"},
        {"start_armed": True},
        {"replay_rate": 2},
        {"scan_pose": (1.0,)},
        {"scan_pose": 1.0},
        {"sonar_poses": (0, 0, 0)},
        {"sonar_topics": (1,)},
    ],
)
def test_an_unsafe_setting_is_refused_by_name(settings):
    with pytest.raises(UserError, match=next(iter(settings))):
        Settings(**settings)
