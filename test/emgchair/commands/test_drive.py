import json
import signal
import subprocess
import sys
import time

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from std_srvs.srv import SetBool

from emg_interfaces import msg
from emgchair.assembly import Chair
from emgchair.cli import main
from testbed.bag_kit import messages
from testbed.live_face import LiveFace
from testbed.ros_kit import LOOSE_FLAGS, ON_A_ROS_BASE, wait_until

DRIVE = ("drive", "--headless", "--json", *LOOSE_FLAGS)


def outcome(process):
    output, _ = process.communicate(timeout=120)
    assert process.returncode == 0
    return json.loads(output)


def synth(tmp_path, script):
    path = tmp_path / "ride.csv"
    assert main(["synth", script, "-o", str(path), "--seed", "3"]) == 0
    return path


@pytest.mark.parametrize(
    ("label", "forward", "left", "right"),
    [
        ("jaw", True, False, False),
        ("left_wink", False, True, False),
        ("right_wink", False, False, True),
        ("rest", False, False, False),
    ],
)
def test_a_real_clip_moves_the_chair_its_own_way(
    ros, data, muse_profile, label, forward, left, right
):
    ros.watch(TwistStamped, "sim/cmd_vel")
    clip = min((data / "muse/test" / label).iterdir())
    result = outcome(ros.emgchair(*DRIVE, "--source", clip, "--profile", muse_profile, "--armed"))
    twists = [message.twist for message in ros.messages("sim/cmd_vel")]
    assert len(twists) > 50
    assert any(twist.linear.x > 0.1 for twist in twists) == forward
    assert any(twist.angular.z > 0.1 for twist in twists) == left
    assert any(twist.angular.z < -0.1 for twist in twists) == right
    assert any(twist.linear.x != 0 for twist in twists) == forward
    assert (result["distance_m"] > 0.1) == forward
    assert twists[-1] == Twist()


def test_a_real_recording_with_lost_packets_drives_without_a_halt(
    ros, data, muse_profile, tmp_path
):
    header, *rows = min((data / "muse/test/jaw").iterdir()).read_text().splitlines()
    kept = [row for number, row in enumerate(rows) if number // 12 % 25 != 24]
    (lossy := tmp_path / "lossy.csv").write_text("\n".join([header, *kept, ""]))
    ros.watch(msg.State, "hmi/state")
    ros.watch(DiagnosticArray, "diagnostics")
    result = outcome(ros.emgchair(*DRIVE, "--source", lossy, "--profile", muse_profile, "--armed"))
    assert [each["command"] for each in result["commands"]] == ["SU"]
    before_the_end = [each for each in ros.messages("hmi/state") if each.armed][-1]
    assert (before_the_end.pause_count, before_the_end.linear_mps) == (0, 0.3)
    links = [s for m in ros.messages("diagnostics") for s in m.status if s.hardware_id == "link"]
    assert {pair.key: float(pair.value) for pair in links[-1].values}["lost_samples"] > 0


def test_a_live_run_publishes_every_stage_and_gives_the_commands_of_decode(ros, tmp_path, capsys):
    # The first rest gives our listener time to discover the chair on a busy machine.
    script = "rest:5,jaw:1,rest:1,left_wink:1,rest:1,brow,rest:2,brow_double,rest:1,jaw:1.5"
    path = synth(tmp_path, script)
    capsys.readouterr()
    assert main(["decode", str(path), "--profile", "demo"]) == 0
    lines = map(json.loads, capsys.readouterr().out.splitlines())
    decoded = [{"t": line["t"], "command": line["command"]} for line in lines]
    assert {"SU", "TL", "SD", "ST"} == {line["command"] for line in decoded}

    topics = dict.fromkeys(("emg/raw", "emg/envelope", "eog", "eeg"), msg.Samples) | {
        "emg/trigger": msg.Trigger,
        "emg/features": msg.Features,
        "emg/pattern": msg.Patterns,
        "hmi/command": msg.Command,
        "hmi/state": msg.State,
        "sim/cmd_vel": TwistStamped,
    }
    for topic, message_type in topics.items():
        ros.watch(message_type, topic)
    result = outcome(ros.emgchair(*DRIVE, "--source", path, "--profile", "demo", "--armed"))

    assert result["commands"] == decoded
    assert [m.command for m in ros.messages("hmi/command")] == [c["command"] for c in decoded]
    assert all(ros.messages(topic) for topic in topics)
    assert {"FSCT", "FDCT", "LECT", "NT"} <= {m.trigger for m in ros.messages("emg/trigger")}
    envelopes = ros.messages("emg/envelope")
    assert {m.rate_hz for m in envelopes} == {100}
    assert all(0 <= value <= 2048 for m in envelopes for value in m.samples.values)
    # The recording ends with the chair under way.
    assert [each for each in ros.messages("hmi/state") if each.armed][-1].linear_mps > 0
    assert ros.messages("sim/cmd_vel")[-1].twist == Twist()
    assert ros.messages("hmi/state")[-1].reason == "source_ended"


def test_it_starts_disarmed_and_a_recording_never_arms_another_base(ros, tmp_path):
    winks = "left_wink:0.8,rest:0.7,right_wink:0.8,rest:0.7,left_wink:0.8"
    path = synth(tmp_path, f"rest:1.5,{winks},rest:3,jaw:1,rest:0.5")
    ros.watch(Twist, "chair/velocity")
    flags = ("--source", path, "--profile", "demo")
    real = ros.emgchair(
        *DRIVE, *flags, "--base", "ros", "--topic", "chair/velocity", "--set", "stamped=false"
    )
    assert [c["command"] for c in outcome(real)["commands"]] == ["TL", "TR", "TL", "SU"]
    assert len(ros.messages("chair/velocity")) > 100
    assert all(twist == Twist() for twist in ros.messages("chair/velocity"))
    assert outcome(ros.emgchair(*DRIVE, *flags))["distance_m"] > 0


def test_the_simulator_stops_and_ends_by_itself_when_drive_is_killed(ros):
    ros.watch(Odometry, "odom")
    drive = ros.emgchair(*DRIVE, "--armed")
    ros.wait_for("odom", lambda m: m.twist.twist.linear.x > 0.1)
    drive.kill()
    wait_until(lambda: ros.messages("odom")[-1].twist.twist.linear.x == 0, "a standstill")
    wait_until(lambda: not ros.node.count_publishers("odom"), "the simulator to end")


def test_an_attendant_arms_and_ctrl_c_ends_in_zero(ros):
    ros.watch(TwistStamped, "cmd_vel")
    drive = ros.emgchair(*DRIVE, *ON_A_ROS_BASE)
    LiveFace(ros).set_off()
    ros.wait_for("cmd_vel", lambda m: m.twist.linear.x > 0.1)
    assert ros.call(SetBool, "hmi/arm", SetBool.Request(data=True)).message == "armed"
    drive.send_signal(signal.SIGINT)
    assert outcome(drive)["distance_m"] > 0
    assert ros.messages("cmd_vel")[-1].twist == Twist()


def test_no_pilot_drives_a_real_base_and_no_bag_of_one_can(ros, tmp_path):
    ros.watch(TwistStamped, "cmd_vel")
    ros.watch(msg.Intent, "hmi/intent")
    drive = ros.emgchair(*DRIVE, *ON_A_ROS_BASE, "--record", tmp_path / "bag")
    ros.run_node("wheelchair_base.rider.pilot_node")
    wait_until(lambda: ros.node.count_publishers("synthetic/face"), "the pilot")
    ros.arm()
    until_s = ros.wait_for("hmi/intent", since_s=time.monotonic())[1].t_s + 4
    ros.wait_for("hmi/intent", lambda intent: intent.t_s > until_s)
    drive.terminate()
    assert outcome(drive)["commands"] == []
    assert all(each.twist == Twist() for each in ros.messages("cmd_vel"))
    assert messages(tmp_path / "bag", "/recorded/cmd_vel")
    assert "name: /cmd_vel" not in (tmp_path / "bag/metadata.yaml").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--armed --base ros", "--armed"),
        ("--armed --base whill:/dev/null", "--armed"),
        ("--base hovercraft --source synthetic", "hovercraft"),
        ("--source missing.csv --profile demo", "missing.csv"),
        ("--source missing.csv", "--profile"),
        ("--profile missing.json", "missing.json"),
        ("--set max_speed_mps=9", "max_speed_mps"),
        ("--set max_speed_mps=.nan", "max_speed_mps"),
        ("--set simulated_base=true --base ros", "simulated_base"),
        ("--seconds -1", "--seconds"),
        ("--base ros --topic 9lives", "9lives"),
        ("--base ros", "needs --source"),
        ("--base whill:/dev/null", "needs --source"),
    ],
)
def test_a_mistake_gets_one_message(arguments, cause, capsys):
    assert main(["drive", "--headless", *arguments.split()]) == 2
    output, message = capsys.readouterr()
    assert not output
    assert cause in message
    assert message.count("\n") == 1


def test_a_profile_for_another_montage_is_refused(data, capsys):
    clip = min((data / "muse/test/rest").iterdir())
    assert main(["drive", "--headless", "--source", str(clip), "--profile", "demo"]) == 2
    assert "montage" in capsys.readouterr().err


def test_driving_never_imports_the_heavy_libraries():
    nodes = ", ".join(part.module for part in Chair("synthetic", "demo").parts())
    code = f"import sys, emgchair.commands.drive, {nodes}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert "rclpy" in modules
    assert not {"torch", "matplotlib", "scipy.signal"} & set(modules)


def test_the_demo_drives_and_saves_its_path(ros, tmp_path):
    for topic in ("cmd_vel", "sim/cmd_vel"):
        ros.watch(TwistStamped, topic)
    result = outcome(ros.emgchair("demo", "--headless", "--json", "--seconds", 6, cwd=tmp_path))
    assert any(each.twist.linear.x for each in ros.messages("sim/cmd_vel"))
    assert not ros.messages("cmd_vel")  # where a real base listens
    assert result["commands"][0]["command"] == "SU"
    assert result["distance_m"] > 0
    assert result["collisions"] == 0
    assert (tmp_path / "emgchair-demo.png").read_bytes().startswith(b"\x89PNG")
