"""What the face can do while the chair is disarmed, and what the carer's Stop and lock do."""

import numpy as np
import pytest

from emg_common.errors import UserError
from testbed.supervisor_rig import ALL, NO_BROW, Rig, armed
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Fault, Reason

_SWITCH = ("SU", "TL", "TR", "RV", "ARM", "PC", "MENU")
_PACES = (0.5, 0.15, 0.3)


def choose(rig, choice):
    rig.sequence(*rig.state.menu_sequence)
    assert choice in rig.state.menu
    while rig.state.menu_choice != choice:
        rig.step()
    rig.wait(0.7)
    rig.give(rig.state.menu_sequence[0])
    assert not rig.state.menu


class Troubled(Rig):
    """A fault that is repeated at every step, as a real one is."""

    trouble = None

    def step(self, **fields):
        if self.trouble:
            self.trouble(self)
        super().step(**fields)


@pytest.mark.parametrize(
    "trouble",
    [
        lambda rig: rig.silent.add("scan"),
        lambda rig: rig.silent.add("base"),
        lambda rig: rig.press(),
        lambda rig: rig.core.report(Fault("base_fault", "it is switched off"), rig.now_s),
        lambda rig: rig.core.pause(Fault("command_lost", "it was held up"), rig.now_s),
        lambda rig: rig.lock(),
    ],
)
def test_the_computer_and_help_are_reached_in_any_fault_of_the_chair(trouble):
    rig = Troubled()
    rig.trouble = trouble
    rig.sequence("TR", "TL", "TR")
    assert rig.state.computer
    choose(rig, "help")
    assert (rig.state.calling, rig.state.computer) == ("rider", True)
    choose(rig, "drive")
    rig.sequence("TL", "TR", "TL")
    assert not rig.state.computer
    assert not any(state.armed for state in rig.states)


@pytest.mark.parametrize(
    "available", [ALL, NO_BROW, ("SU", "SD", "ST"), ("SU", "TL"), ("SU",), ("TR",)]
)
def test_every_rider_can_call_and_end_the_call(available):
    rig = Rig(available)
    choose(rig, "help")
    assert rig.state.calling == "rider"
    choose(rig, "cancel_call")
    assert not rig.state.calling
    assert not any(state.armed or state.computer for state in rig.states)


def test_the_rider_chooses_the_mouse_or_the_keyboard_and_the_menu_silences_both():
    rig = Rig()
    choose(rig, "keyboard")
    assert (rig.state.computer, rig.state.tool) == (True, "keyboard")
    choose(rig, "mouse")
    assert (rig.state.computer, rig.state.tool) == (True, "mouse")
    assert not any(state.menu and state.computer for state in rig.states)


def test_with_no_access_program_the_computer_is_neither_entered_nor_offered():
    rig = Rig()
    rig.core.face.standby.computer_ready = False
    rig.sequence("TR", "TL", "TR")
    assert not rig.state.computer
    rig.sequence("TR", "TR", "TR")
    assert rig.state.menu == ("help",)


@pytest.mark.parametrize(
    "close",
    [
        lambda rig: rig.wait(19),
        lambda rig: rig.give("SU"),
        lambda rig: (rig.disarm(), rig.step()),
        lambda rig: rig.step(signal="lost"),
        lambda rig: (rig.silent.add("signal"), rig.wait(0.4)),
        lambda rig: (rig.core.report(Fault(Reason.CALIBRATING, ""), rig.now_s), rig.step()),
    ],
)
def test_the_menu_closes_with_nothing_chosen(close):
    rig = Rig()
    rig.sequence("TR", "TR", "TR")
    assert "menu" in rig.arm()
    close(rig)
    assert not (rig.state.menu or rig.state.calling or rig.state.computer or rig.state.armed)


@pytest.mark.parametrize(
    ("offer", "after_s", "taken"),
    [("help", 0, "help"), ("mouse", 0, "help"), ("mouse", 0.3, "help"), ("mouse", 0.5, "mouse")],
)
def test_a_quick_pick_takes_what_was_on_offer_as_the_gesture_began(offer, after_s, taken):
    rig = Rig()
    rig.give("TR", "TR", "TR")
    while rig.state.menu_choice != offer:
        rig.step()
    rig.wait(after_s)
    rig.give("TR")
    assert (rig.state.menu, "help" if rig.state.calling else rig.state.tool) == ((), taken)


@pytest.mark.parametrize("available", [ALL, NO_BROW])
def test_the_pace_starts_at_the_slowest_and_changes_only_while_disarmed(available):
    rig = Rig(available, paces_mps=_PACES, lone_gesture_m=100)

    def top_speed():
        assert rig.arm() == ""
        rig.give("SU", "SU", "SU")
        rig.hold("SU", 2)
        speed_mps, pace_mps = rig.velocity[0], rig.state.pace_mps
        rig.sequence("TR", "TR", "TR")
        assert (rig.state.menu, rig.state.pace_mps) == ((), pace_mps)
        rig.disarm()
        rig.wait(1)
        return speed_mps

    speeds = [top_speed()]
    for choice in ("faster", "faster", "slower"):
        choose(rig, choice)
        speeds.append(top_speed())
    assert speeds == [0.15, 0.3, 0.5, 0.3]
    rig.core.report(Fault(Reason.PROFILE_CHANGED, "another rider"), rig.now_s)
    rig.wait(1)
    assert top_speed() == 0.15


@pytest.mark.parametrize("more", [{"max_speed_mps": 0.4}, {"momentary_speed_mps": 0.2}])
def test_a_pace_never_overrules_another_limit(more):
    with pytest.raises(UserError, match=next(iter(more))):
        Settings(paces_mps=_PACES, **more)


def test_a_lasting_loss_of_signal_calls_once_if_the_carer_chose_that():
    for after_s, called in ((0, ""), (10, "signal_lost")):
        rig = Rig(call_after_s=after_s)
        rig.wait(30, signal="lost")
        assert not rig.state.calling  # the headband was never on
        rig.wait(3)
        for _ in range(3):  # a signal that flickers is of no use either
            assert not rig.state.calling
            rig.wait(3, signal="doubtful")
            rig.wait(0.2)
        rig.silent.add("signal")
        rig.wait(1)
        assert rig.state.calling == called
    rig.core.face.standby.call.reason = ""
    rig.wait(30)
    assert not rig.state.calling


@pytest.mark.parametrize(
    "stop",
    [
        lambda rig: rig.disarm(),
        lambda rig: [rig.press(pressed) for pressed in (True, False)],
        lambda rig: [rig.lock(locked) for locked in (True, False)],
        lambda rig: rig.core.report(Fault("base_fault", "an error"), rig.now_s),
    ],
)
def test_a_switch_that_was_held_through_a_stop_does_not_arm(stop):
    rig = Rig(_SWITCH)
    for stopped in (True, False):
        rig.wait(0.5, neutral=False)
        if stopped:
            stop(rig)
        rig.wait(1.0, neutral=False)
        rig.step(command="ARM")
        assert rig.state.armed != stopped
        rig.wait(1)


def test_one_switch_opens_the_menu_and_picks_from_it():
    rig = Rig(_SWITCH)
    rig.step(command="MENU")
    rig.wait(1)
    rig.step(command="MENU", neutral=False)
    assert rig.state.calling == "rider"


@pytest.mark.parametrize(
    ("points", "command", "side"),
    [
        ([(0.6, y) for y in np.linspace(-1, 1, 41)], "SU", "front"),
        ([(0.6, 0.3), (0.0, -0.36)], "SU", "front left"),
        ([(0.3, 0.36)], "TL", "left"),
        ([(-0.42, -0.36), (0.3, -0.36)], "TL", "back right"),
    ],
)
def test_the_side_of_an_obstacle_is_named(points, command, side):
    rig = armed()
    rig.points = np.array(points)
    rig.hold(command, 1.5)
    assert (rig.state.blocked, rig.state.blocked_side) == (True, side)
