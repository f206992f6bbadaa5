import runpy
import subprocess
import sys

import pytest
import yaml
from geometry_msgs.msg import Twist, TwistStamped

from emg_common.errors import UserError
from emg_interfaces.msg import Command
from testbed.bag_kit import commands_in, decoded, messages, synthetic_ride, write_bag
from testbed.launch_kit import SOURCE, commands, loose_parameters, make_plan
from testbed.networks import can_isolate
from testbed.package_kit import node_entry_points
from testbed.ros_kit import wait_until


@pytest.mark.parametrize("path", sorted(SOURCE.glob("*.launch.py")), ids=lambda path: path.name)
def test_each_file_takes_the_common_arguments_and_describes_all(path):
    arguments = runpy.run_path(str(path))["ARGUMENTS"]
    names = {each.name for each in arguments}
    assert {"namespace", "one_process"} <= names
    assert "record" in names or path.name == "access.launch.py"
    assert all(each.description for each in arguments)


@pytest.mark.parametrize("one_process", [True, False])
def test_a_launch_in_a_namespace_misses_no_sample_and_records_them(ros, tmp_path, one_process):
    ride, bag = synthetic_ride(tmp_path / "it's 1: #é.csv"), tmp_path / "2026"
    values = {"source": ride, "profile": "demo", "armed": True, "page": False, "record_to": bag}
    values |= {"namespace": "ward/one", "params_file": loose_parameters(tmp_path)}
    planned = commands(make_plan("sim", tmp_path, one_process=one_process, **values))
    assert len(planned) == (2 if one_process else 9)
    ros.watch(TwistStamped, "ward/one/sim/cmd_vel")
    ros.watch(Command, "ward/one/hmi/command")
    # The source first, as the worst case.
    running = [ros.spawn(command) for command in reversed(planned.values())]
    assert running[0].wait(120) == 0
    ros.wait_for("ward/one/hmi/command", lambda each: each.command == "TL")
    wait_until(lambda: ros.messages("ward/one/sim/cmd_vel")[-1].twist == Twist(), "a stop")
    for process in running:
        process.terminate()
    assert [process.wait(30) for process in running] == [0] * len(running)

    assert commands_in(bag, "/ward/one/hmi/command") == decoded(ride) == decoded(bag)
    assert messages(bag, "/ward/one/emg/raw")[0].first_index == 0
    assert any(state.armed for state in messages(bag, "/ward/one/hmi/state"))
    assert not ros.node.count_publishers("/cmd_vel")


def test_no_file_can_pass_a_real_chair_off_as_simulated(tmp_path):
    loosened = {"simulated_base": True, "start_armed": True, "replay_rate": 4, "front_m": 0.7}
    path = tmp_path / "mine.yaml"
    path.write_text(yaml.safe_dump({"/**": {"ros__parameters": loosened}}))
    plan = make_plan("chair", tmp_path, source="synthetic", params_file=path)
    wanted = {"simulated_base": False, "start_armed": False, "replay_rate": 1, "front_m": 0.7}
    assert wanted.items() <= plan.parameters()["supervisor"].items()
    assert "wheelchair_base.rider.pilot_node" not in [part.module for part in plan.parts]


@pytest.mark.parametrize("values", [{"base": "whill:/dev/ttyUSB0"}, {"source": "remote"}])
def test_the_real_chair_is_made_of_installed_nodes(tmp_path, values):
    values = {"source": "cyton:/dev/ttyUSB1", "profile": "demo", "record": True} | values
    plan = make_plan("chair", tmp_path, **values)
    for part in plan.parts:
        assert f"{part.name} = {part.module}:main" in node_entry_points(part.package)
    assert ("source" in plan.parameters()) == (values["source"] != "remote")
    assert plan.parameters()["supervisor"]["watch_base"] == ("base" in values)


def test_a_replay_plays_only_samples_and_keeps_off_cmd_vel(tmp_path):
    bag = write_bag(tmp_path / "bag", topic="/old/emg/raw")
    plan = make_plan("replay", tmp_path, bag=bag, profile="demo", rate=2)
    (player,) = (program.command for program in plan.programs)
    assert player[player.index("--topics") :][:3] == ("--topics", "/old/emg/raw", "--remap")
    assert plan.chair_names() == ["/hmi/arm", "/sim/cmd_vel"]
    assert plan.parameters()["supervisor"]["replay_rate"] == 2


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("chair", {"source": "synthetic", "armed": True}, "armed"),
        ("chair", {"source": "synthetic", "base": "gazebo"}, "whill:PORT"),
        ("chair", {"source": "p2:x", "page": False}, "profile"),
        ("sim", {"namespace": "9 lives"}, "9 lives"),
        ("sim", {"profile": "missing.json"}, "missing.json"),
        ("sim", {"params_file": "missing.yaml"}, "missing.yaml"),
        ("sim", {"params_file": SOURCE / "config/chair.rviz"}, "ros__parameters"),
        ("sim", {"record_to": SOURCE}, "never overwritten"),
        ("replay", {"bag": "missing"}, "no such file"),
    ],
)
def test_a_mistake_is_named_before_anything_starts(tmp_path, name, values, cause):
    with pytest.raises(UserError, match=cause):
        make_plan(name, tmp_path, **values).executables()


def test_the_headband_and_the_chair_drive_on_two_networks_and_stop_when_cut():
    if not can_isolate():
        pytest.skip("this user cannot make network namespaces")
    script = SOURCE.parent / "bench/two_computers.py"
    subprocess.run([sys.executable, script, "--loose"], check=True, timeout=200)
