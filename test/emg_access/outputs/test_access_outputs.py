import pytest

from emg_access.outputs.desktop import KEYS, LEFT_BUTTON, uinput_codes
from emg_access.outputs.devices import HeldKey, Output, open_output
from emg_access.outputs.panel import MODES, Handover, Panel
from emg_common.errors import UserError
from testbed.access_kit import readings
from wheelchair_hmi.state import State


class Lamp(Output):
    def __init__(self, desktop):
        self.desktop, self.on = desktop, False

    def update(self, t_s, closed, command):
        self.on = closed

    def release(self):
        self.on = False

    def close(self):
        pass


def lit(mode, pattern, desktop=False, live=lambda t_s: True):
    lamp = Lamp(desktop)
    panel, seen = Panel([lamp], mode, hold_s=0.35), ""
    for reading in readings(pattern):
        panel.push(reading, live(reading.t_s))
        seen += "#" if lamp.on else "."
    return seen


@pytest.mark.parametrize(
    ("mode", "expected"),
    [("momentary", ".##....#...."), ("timed", ".####..####."), ("latched", ".######.....")],
)
def test_the_contact_modes(mode, expected):
    assert lit(mode, ".##....#....") == expected


@pytest.mark.parametrize("desktop", [False, True])
@pytest.mark.parametrize("mode", MODES)
def test_a_fault_opens_every_mode_until_a_new_contraction(mode, desktop):
    assert lit(mode, ".#x##..#", desktop) == ".#.....#"


@pytest.mark.parametrize("mode", MODES)
def test_a_key_is_down_only_while_the_computer_has_the_face(mode):
    assert lit(mode, ".###", True, lambda t_s: t_s < 0.15) == ".#.."
    assert lit(mode, ".###", True, lambda t_s: t_s > 0.15) == "...."
    assert lit(mode, ".###", False, lambda t_s: False) == ".###"


class Keyboard(set):
    """The keys that are down."""

    def set(self, name, down):
        (self.add if down else self.discard)(name)


def test_choosing_another_tool_lets_go_of_the_old_key_and_waits_for_a_new_press():
    down, seen = Keyboard(), []
    panel = Panel([HeldKey(down, LEFT_BUTTON)], "momentary", hold_s=1)
    for step, reading in enumerate(readings(".###.#")):
        if step == 2:
            panel.use("keyboard")
        panel.push(reading, True)
        seen.append(" ".join(down))
    assert seen == ["", LEFT_BUTTON, "", "", "", "space"]


def test_the_computer_needs_a_fresh_handover_once_a_chair_is_known():
    handover = Handover(0.0, chair=False)
    assert handover.refusal(1.0)
    assert not handover.refusal(3.0)
    for state in (State(), State(armed=True), State(armed=True, computer=True)):
        handover.on_state(state, 4.0)
        assert handover.refusal(4.0)
    handover.on_state(State(computer=True), 4.0)
    assert not handover.refusal(4.4)
    assert handover.refusal(4.6)


@pytest.mark.parametrize(
    ("spec", "method", "cause"),
    [
        ("lamp", "switch", "unknown output"),
        ("key:hyper", "switch", "unknown key"),
        ("key:a", "morse", "its own keys"),
        ("relay:{}/none", "switch", "cannot open the relay"),
        ("relay:{}/none", "words", "not for words"),
    ],
)
def test_a_bad_output_is_named(spec, method, cause, tmp_path):
    with pytest.raises(UserError, match=cause):
        open_output(spec.format(tmp_path), method)


def test_every_key_has_a_uinput_code_of_its_own():
    assert len(set(uinput_codes().values())) == len(KEYS) + 1
