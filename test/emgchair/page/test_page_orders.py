"""The screens' orders and snapshots, with neither a browser nor ROS."""

import time

import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.synthetic import Person
from emgchair.page.desk import Viewer
from emgchair.page.screens.practise import Practise
from testbed.page_rig import PageRig
from testbed.ros_kit import wait_until


class _LooseLead(Person):
    def read(self, n_samples):
        block = super().read(n_samples)
        block.samples[:, 1] = 0
        return block


@pytest.fixture
def rig(tmp_path):
    with PageRig(tmp_path, _LooseLead) as made:
        yield made


def test_fit_names_the_bad_electrode_and_what_to_do(rig):
    (bad,) = wait_until(lambda: [e for e in rig.snapshot()["electrodes"] if e["level"] == "bad"])
    assert (bad["name"], bad["words"]) == ("left_forehead", "No signal")
    assert "lead" in bad["advice"]


def test_each_frame_goes_once_to_each_browser_that_shows_fit(rig):
    early = Viewer("fit")
    first = wait_until(lambda: rig.snapshot(early)["frames"])
    second = wait_until(lambda: rig.snapshot(early)["frames"])
    assert np.shape(first)[1] == 8
    assert rig.snapshot(Viewer("fit"))["frames"][: len(first + second)] == first + second
    assert rig.snapshot(Viewer("drive"))["frames"] == []


def test_the_last_input_cannot_be_switched_off(rig):
    *others, last = wait_until(lambda: rig.snapshot()["electrodes"])
    for each in others:
        rig.act("use_channel", name=each["name"], used=False)
    with pytest.raises(UserError, match="must stay on"):
        rig.act("use_channel", name=last["name"], used=False)
    assert [each["level"] == "off" for each in rig.snapshot()["electrodes"]] == [1, 1, 1, 0]


@pytest.mark.parametrize("name", ["update", "snapshot", "on_stop", "_train", "desk"])
def test_only_a_marked_method_is_an_order(rig, name):
    with pytest.raises(UserError, match="unknown"):
        rig.act(name)


@pytest.mark.parametrize("details", [{"course": "hall"}, {"course": "hall", "piloted": "no"}])
def test_an_order_with_a_missing_or_mistyped_argument_does_nothing(rig, details):
    with pytest.raises(UserError, match="unknown"):
        rig.act("restart", **details)
    assert rig.chair.told == []


def test_no_fault_of_a_screen_keeps_stop_from_the_chair(rig, monkeypatch):
    monkeypatch.setattr(Practise, "on_stop", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        rig.act("stop")
    assert rig.chair.told == ["stop"]


def test_while_the_face_works_the_computer_only_open_orders_and_stop_are_taken(rig):
    rig.chair.computer_s = time.monotonic() + 60
    with pytest.raises(UserError, match="press Stop to take over"):
        rig.act("restart", course="hall", piloted=False)
    assert rig.act("list_profiles")["profiles"] == []
    rig.act("stop")
    assert rig.chair.told == ["stop"]


@pytest.mark.parametrize(
    "content", ["{", "[]", '{"to_do": 3}', '{"result": {}}', '{"method": "x"}']
)
def test_a_damaged_round_is_named_and_not_listed(rig, tmp_path, capsys, content):
    (folder := tmp_path / "clips/monday/jaw").mkdir(parents=True)
    (folder / "01.csv").touch()
    (folder.parent / ".round.json").write_text(content)
    assert rig.act("list_profiles")["rounds"] == []
    assert "is damaged" in capsys.readouterr().err
