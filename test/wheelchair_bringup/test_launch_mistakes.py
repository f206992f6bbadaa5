"""A setting is obeyed or refused by name, and a parent launch is obeyed."""

import runpy
from dataclasses import replace
from xml.etree import ElementTree

import pytest
import yaml

from emg_common.errors import UserError
from testbed.launch_kit import SOURCE, make_plan
from wheelchair_bringup.arguments import check_names
from wheelchair_bringup.parameter_files import SETTINGS, settings_of


def plan_with(tmp_path, text, **values):
    (tmp_path / "mine.yaml").write_text(text)
    values = {"source": "synthetic", "params_file": tmp_path / "mine.yaml"} | values
    return make_plan("chair", tmp_path, **values)


def section(node, *lines):
    return f"{node}:\n  ros__parameters:\n" + "".join(f"    {line}\n" for line in lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            section("/**/supervisor", "max_speed: 0.25", "use_scans: true"),
            r"max_speed; did you mean max_speed_mps\? .*use_scans; did you mean use_scan\?",
        ),
        (section("supervisor", "zzz: 1"), "no setting zzz"),
        (section("supervisor", "use_scan:"), "use_scan has no value"),
        (section("/**", "max_sped_mps: 0.25"), "did you mean max_speed_mps"),
        (
            section("/**/superviser", "max_speed: 0.25"),
            "no node superviser; did you mean supervisor",
        ),
        (section("chair", "max_speed_mps: 0.25"), "no node chair; did you mean supervisor"),
        ("ros__parameters:\n  use_scan: true\n", "without a name"),
        (section("/ward/supervisor", "Use_Scan: true"), "did you mean use_scan"),
        (section("classifier", "profil: x"), "did you mean profile"),
        (section("supervisor", "use_scan: true", "use_scan: false"), "use_scan .* again on line 4"),
        (section("supervisor", "use_scan: true") * 2, "supervisor is given again"),
        (section("supervisor", "<<: {a: 1}", "b: 1", "b: 2"), "b is given again on line 5"),
        pytest.param("[" * 600, "nested too deeply", id="deep"),
    ],
)
def test_a_misspelt_or_repeated_name_is_refused(tmp_path, text, cause):
    with pytest.raises(UserError, match=cause):
        plan_with(tmp_path, text).executables()


def test_other_programs_parameters_are_welcome(tmp_path):
    text = (
        section(
            "/**", "use_sim_time: false", "base_frame_id: base", "scan_topic: scan", "timeout: 1"
        )
        + section("amcl", "max_particles: 2000", "width_m: 3")
        + section("scan_filter", "filter1: {name: box}")
        + section("collision_monitor", "base_frame: base_link")
        + section("/camera/source", "device: /dev/video0")
        + section("whill", "timeout_s: 0.3")
        + section("/**/supervisor", "<<: {max_speed_mps: 0.3}", "qos_overrides./scan.depth: 1")
    )
    assert plan_with(tmp_path, text).parameters()["supervisor"]["max_speed_mps"] == 0.3


def test_the_shipped_files_pass_as_a_user_s_own(tmp_path):
    for path in SOURCE.glob("config/*.yaml"):
        assert plan_with(tmp_path, path.read_text()).executables()
    assert all(map(settings_of, SETTINGS))


def test_a_value_that_the_launch_overrules_is_named(tmp_path):
    text = section("supervisor", "stamped: false", "max_speed_mps: 0.3")
    (notice,) = plan_with(tmp_path, text).overruled()
    assert "supervisor's stamped is True, not False" in notice
    assert "sets nothing" in plan_with(tmp_path, "").overruled()[0]


def test_a_whill_gets_its_own_footprint_and_a_shorter_one_a_warning(tmp_path, capsys):
    for text, front_m in (("", 0.8), (section("supervisor", "front_m: 0.55"), 0.55)):
        assert not capsys.readouterr().err
        plan = plan_with(tmp_path, text, base="whill:/dev/ttyUSB9")
        assert plan.parameters()["supervisor"]["front_m"] == front_m
    assert "0.745" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "cause", "from_a_parent_too"),
    [
        ("param_file", "did you mean params_file:=", True),
        ("max_speed_mps", "goes in params_file", True),
        ("max_speed", "setting max_speed_mps", True),
        ("robot_name", "no argument robot_name", False),
    ],
)
def test_an_argument_that_would_do_nothing_is_refused(name, cause, from_a_parent_too):
    arguments = runpy.run_path(str(SOURCE / "chair.launch.py"))["ARGUMENTS"]
    for alone in (True, False):
        check_names(["source", "launch-prefix"], arguments, alone)
        if alone or from_a_parent_too:
            with pytest.raises(UserError, match=cause):
                check_names([name], arguments, alone)
        else:
            check_names([name], arguments, alone)


@pytest.mark.parametrize(
    ("pushed", "ours", "namespace"),
    [
        ("/ward", "/", "/ward"),
        ("/ward", "one", "/ward/one"),
        ("/ward", "ward", "/ward"),
        ("/ward", "/x", "/x"),
        ("", "/", "/"),
    ],
)
def test_a_pushed_namespace_is_obeyed(tmp_path, pushed, ours, namespace):
    given = plan_with(tmp_path, "", namespace=ours).given
    assert replace(given, pushed_namespace=pushed).namespace == namespace


def test_a_parent_s_remaps_and_parameters_reach_every_node(tmp_path):
    (tmp_path / "theirs.yaml").write_text(section("supervisor", "use_scan: true"))
    plan = plan_with(tmp_path, section("supervisor", "width_m: 0.7"), one_process=False)
    plan.given = replace(
        plan.given,
        pushed_namespace="/ward",
        remappings=[("estop", "/big_red"), ("cmd_vel", "base/cmd_vel")],
        parameters=[("max_speed_mps", 0.25), ("width_m", 0.9), str(tmp_path / "theirs.yaml")],
    )
    wanted = {"max_speed_mps": 0.25, "width_m": 0.7, "use_scan": True}
    assert wanted.items() <= plan.parameters()["supervisor"].items()
    for each in plan.executables():
        rules = [word for word in each.arguments if ":=" in word]
        assert rules == ["__ns:=/ward", "estop:=/big_red", "cmd_vel:=base/cmd_vel"]
    assert plan.chair_names() == ["/ward/hmi/arm", "/ward/base/cmd_vel"]


def test_the_nav2_recipe_sends_docking_through_the_mux():
    deploy = SOURCE.parent / "deploy/ros"
    (remap,) = ElementTree.parse(deploy / "nav2.launch.xml").iter("set_remap")
    mux = yaml.safe_load((deploy / "twist_mux.yaml").read_text())["twist_mux"]["ros__parameters"]
    assert remap.get("from") == "docking_server:cmd_vel"
    (docking,) = (each for each in mux["topics"].values() if each["topic"] == remap.get("to"))
    assert docking["priority"] < min(each["priority"] for each in mux["locks"].values())
