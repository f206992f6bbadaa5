"""The synthetic person drives by samples alone, through the shipped demo profile."""

from dataclasses import replace

import pytest
from matplotlib.image import imread

from emg_classifier.profile import load_profile
from emg_common.errors import UserError
from emg_driver.synthetic import Person
from emgchair.closed_loop import SIMULATED, DecodedFace, SimulatedChair, ride
from emgchair.path_picture import save_path_picture
from testbed.riders.face import FIVE_COMMANDS, PerfectFace, commands_used, ideal_joystick_s
from wheelchair_base.course import find_course
from wheelchair_base.rider.pilot import Pilot

FLAT = find_course()


@pytest.mark.parametrize("seed", range(10))  # the demo profile is made from seeds of 1000 and up
def test_a_stranger_finishes_in_good_time_with_all_five_commands(seed):
    face = DecodedFace(Person(seed), load_profile("demo"))
    result = ride(SimulatedChair(FLAT), Pilot(FLAT, seed), face)
    assert result.finished
    assert result.collisions == 0
    assert commands_used(result) == set(FIVE_COMMANDS)
    assert 1 < result.driving_s / ideal_joystick_s(FLAT, SIMULATED) <= 1.5


def test_nothing_moves_if_the_face_does_not_follow_the_mind(monkeypatch):
    monkeypatch.setattr(Person, "act", lambda *_: None)
    face = DecodedFace(Person(0), load_profile("demo"))
    result = ride(SimulatedChair(FLAT), Pilot(FLAT), face, limit_s=20)
    assert (result.finished, result.distance_m, result.commands) == (False, 0, [])


def test_the_picture_marks_the_commands_given(tmp_path):
    def has_stop_mark(track, commands):
        save_path_picture(tmp_path / "path.png", FLAT, track, commands, title=r"$\bad$")
        pixels = (imread(tmp_path / "path.png")[..., :3] * 255).round()
        return (pixels == (0xD5, 0x5E, 0x00)).all(axis=2).any()

    result = ride(SimulatedChair(FLAT), Pilot(FLAT), PerfectFace())
    assert has_stop_mark(result.track, result.commands)
    assert not has_stop_mark(result.track, result.commands[:-1])
    assert not has_stop_mark([], [])


def test_a_picture_that_cannot_be_written_says_why(tmp_path):
    with pytest.raises(UserError, match="it is a folder"):
        save_path_picture(tmp_path, FLAT, [], [])


@pytest.mark.parametrize("seed", range(2))
def test_in_the_demos_armed_chair_the_first_command_sets_off(seed):
    settings = replace(SIMULATED, start_armed=True)
    face = DecodedFace(Person(seed), load_profile("demo"))
    result = ride(SimulatedChair(FLAT, settings=settings), Pilot(FLAT, seed), face)
    t_s, command = result.commands[0]
    assert (command, t_s < 2.5) == ("SU", True)
    assert (result.finished, result.collisions) == (True, 0)
