import pytest

from emg_common.errors import UserError
from testbed.supervisor_rig import ALL, NO_BROW, Rig, armed
from wheelchair_hmi.rider.sequences import sequences_for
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


@pytest.mark.parametrize(("pause_s", "arms"), [(2.2, True), (6.5, True), (7.2, False)])
def test_there_is_time_to_repeat_a_wink_that_was_missed(pause_s, arms):
    rig = Rig()
    rig.give("TL", pause_s=pause_s)
    rig.give("TR", "TL")
    rig.wait(2)
    assert rig.state.armed == arms


@pytest.mark.parametrize("run", ["TL TL TR TL", "TL TR TR TL", "TL TR TL TL"])
def test_a_wink_may_be_repeated_though_it_was_heard(run):
    rig = Rig()
    rig.sequence(*run.split())
    assert rig.state.armed


@pytest.mark.parametrize("given_up", ["TL", "TL TR", "TR", "TR TL"])
def test_a_sequence_that_was_given_up_does_not_spoil_the_next(given_up):
    rig = Rig()
    rig.give(*given_up.split())
    rig.sequence(*ARM)
    assert (rig.state.armed, rig.state.computer) == (True, False)


def slips(run, commands):
    """Yield `run` with one gesture missed, added or repeated."""
    for at in range(len(run) + 1):
        yield run[:at] + run[at + 1 :]
        yield from ((*run[:at], extra, *run[at:]) for extra in commands)


@pytest.mark.parametrize("pause_s", [0.6, 1.8, 2.4, 4])
@pytest.mark.parametrize("available", [ALL, NO_BROW, ("TL",), ("SU", "SD", "ST")])
def test_no_other_sequence_arms_it_with_one_slip(available, pause_s):
    sequences = sequences_for(available)
    others = {sequences.computer, sequences.reverse, sequences.disarm} - {(), sequences.arm}
    others |= {sequences.call} if len(set(sequences.call)) > 1 else set()
    for run in {slip for other in others for slip in slips(other, available)}:
        rig = Rig(available)
        rig.give(*run, pause_s=pause_s)
        rig.wait(8)
        assert not any(state.armed for state in rig.states), run


def test_slow_bites_do_not_arm_a_rider_who_has_only_the_jaw():
    rig = Rig(("SU",))
    rig.give("SU", "SU", "SU", "SU", pause_s=2.5)
    rig.wait(8)
    assert not rig.state.armed


def test_each_step_is_shown_as_it_is_heard():
    rig, seen = Rig(), []
    for command in ("TL", "TL", "TR", "TL", "SU"):
        rig.give(command)
        seen.append((rig.state.sequence, rig.state.sequence_done))
    assert seen == [("arm", 1), ("arm", 1), ("arm", 2), ("arm", 3), ("", 0)]
    rig.sequence("TR", "TL", "TR")
    rig.give("TL")
    assert (rig.state.computer, rig.state.sequence) == (True, "")

    rig = armed(NO_BROW)
    rig.give("TR", "TL")
    assert (rig.state.sequence, rig.state.sequence_done) == ("reverse", 2)


@pytest.mark.parametrize("apart_s", [0.04, 0.5, 1, 1.9])
@pytest.mark.parametrize("run", ["ST ST", "SD ST SD ST", "SU ST ST"])
def test_two_stops_disarm_however_quickly_they_come(run, apart_s):
    rig = armed()
    for command in run.split():
        rig.give(command, pause_s=min(apart_s, 0.5) if command == "SD" else apart_s)
    assert (rig.state.armed, rig.state.reason) == (False, "rider")


@pytest.mark.parametrize(("run", "apart_s"), [("ST ST", 2.2), ("ST TL ST", 0.1), ("SD ST", 0.5)])
def test_stops_that_are_not_a_pair_leave_it_armed(run, apart_s):
    rig = armed()
    rig.give(*run.split(), pause_s=apart_s)
    rig.wait(3)
    assert rig.state.armed


def test_a_stop_from_before_arming_is_not_the_first_of_a_pair():
    rig = Rig()
    rig.give("ST")
    rig.arm()
    rig.give("ST")
    assert rig.state.armed


def test_a_rider_with_only_a_stop_has_no_sequence():
    rig = Rig(("ST",))
    rig.sequence("ST", "ST")
    assert (rig.state.armed, rig.state.arm_sequence) == (False, ())


@pytest.mark.parametrize(
    ("upset", "arms"),
    [({"signal": "doubtful"}, True), ({"neutral": False}, True), ({"signal": "lost"}, False)],
)
def test_only_a_lost_signal_between_the_winks_spoils_the_sequence(upset, arms):
    rig = Rig()
    rig.give("TL", "TR")
    rig.wait(0.6, **upset)
    rig.wait(0.6)
    rig.give("TL")
    rig.wait(3)
    assert rig.state.armed == arms


@pytest.mark.parametrize(("seconds", "arms"), [(3, True), (10, False)])
def test_a_finished_sequence_waits_for_a_good_signal_but_not_for_ever(seconds, arms):
    rig = Rig()
    rig.give(*ARM)
    rig.wait(seconds, signal="doubtful")
    assert not rig.state.armed
    rig.step()
    assert rig.state.armed == arms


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
    rig.ping("s")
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
    rig.disarm()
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
