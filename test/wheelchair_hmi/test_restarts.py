"""What a chair that is killed must know when it starts again."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger

from emg_interfaces.msg import State
from testbed.laser_kit import publish_scans, room
from testbed.ros_kit import wait_until

STATE = "hmi/state"


class Chair:
    def __init__(self, ros, **settings):
        self.ros, self._settings, self._process = ros, settings, None
        self.folder = Path(ros.env["XDG_DATA_HOME"], "emgchair")
        ros.watch(State, STATE)

    def restart(self):
        """Return its first state."""
        if self._process:
            self._process.kill()
            self._process.wait()
            time.sleep(0.2)  # for its last words to arrive
        since_s = time.monotonic()
        self._process = self.ros.run_node("wheelchair_hmi.supervisor_node", self._settings)
        return self.ros.wait_for(STATE, since_s=since_s)[1]

    def ask(self, name, data):
        return self.ros.call(SetBool, f"hmi/{name}", SetBool.Request(data=data))

    def keeps(self, *names):
        wait_until(lambda: {path.name for path in self.folder.glob("[!.]*")} == {*names}, names)


@pytest.fixture
def full_disk(ros):
    """Give what fills the data folder, to the last block and the last inode."""
    folder = Path(ros.env["XDG_DATA_HOME"])
    if subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=64k,nr_inodes=32", "t", folder]
    ).returncode:
        pytest.skip("this user cannot mount a disk")

    def fill():
        (folder / "filler").write_bytes(bytes(shutil.disk_usage(folder).free))
        for number in range(os.statvfs(folder).f_ffree):
            (folder / f"filler-{number}").touch()

    yield fill
    subprocess.run(["umount", "-l", folder], check=True)


def test_a_press_a_call_and_a_lock_outlast_a_restart_on_a_full_disk(ros, full_disk):
    chair, button = Chair(ros), ros.node.create_publisher(Bool, "estop", 10)
    assert not chair.restart().locked
    full_disk()
    wait_until(lambda: button.get_subscription_count() > 1, "the chair to hear the button")
    button.publish(Bool(data=True))
    assert chair.ask("lock", True).success
    assert chair.ask("call_for_help", True).success
    chair.keeps("locked", "calling-asked", "unreleased-estop")

    state = chair.restart()
    assert (state.locked, state.calling) == (True, "asked")
    assert chair.ask("lock", False).success
    assert chair.ask("call_for_help", False).success
    assert "counts as pressed" in chair.ask("arm", True).message
    button.publish(Bool(data=False))
    chair.keeps()
    state = chair.restart()
    assert (state.locked, state.calling, state.not_ready) == (False, "", "no signal is arriving")


def test_a_steady_button_is_missed_after_a_restart_until_it_is_dismissed(ros):
    chair, button = Chair(ros), ros.node.create_publisher(Bool, "estop", 10)
    timer = ros.node.create_timer(0.1, lambda: button.publish(Bool(data=False)))
    chair.restart()
    chair.keeps("unreleased-estop")
    timer.cancel()
    ros.wait_for(STATE, lambda state: "is silent" in state.not_ready)
    ros.node.destroy_publisher(button)
    assert chair.restart().not_ready.endswith("can dismiss it")
    assert "that button" in ros.call(Trigger, "hmi/dismiss_sensor", Trigger.Request()).message
    chair.keeps()


def test_so_is_a_laser_that_no_setting_asks_for(ros):
    chair, timer = Chair(ros), publish_scans(ros, room)
    chair.restart()
    chair.keeps("fitted-scan")
    timer.cancel()
    assert "nothing is arriving on scan" in chair.restart().not_ready
    assert "obstacles" in ros.call(Trigger, "hmi/dismiss_sensor", Trigger.Request()).message
    chair.keeps()


def test_a_simulation_leaves_the_real_chair_s_memory_and_the_released_lock_holds(ros):
    real = Chair(ros)
    real.folder.mkdir()
    shutil.copy(Path(__file__).parents[1] / "released/version-1-added/data/locked", real.folder)
    (real.folder / "calling-rider").touch()
    real._settings = {"simulated_base": True}
    state = real.restart()
    assert (state.locked, state.calling) == (False, "")
    real._settings = {}
    state = real.restart()
    assert (state.locked, state.calling) == (True, "rider")


def test_a_chair_that_could_not_have_stored_its_lock_starts_locked(ros, tmp_path):
    (tmp_path / "file").touch()
    chair = Chair(ros, lock_file=tmp_path / "file/lock")
    assert chair.restart().locked
    assert chair.ask("lock", False).success
    assert "locked, but a restart may forget it" in chair.ask("lock", True).message
