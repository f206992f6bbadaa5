import json
import resource
import signal
import subprocess
import threading

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped
from mcap.reader import make_reader
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rosbags.highlevel import AnyReader

from emg_classifier.profile import load_profile
from emg_common.errors import UserError
from emg_driver.recordings import open_recording
from emg_driver.recordings.bags.recording import recorded_profile
from emg_interfaces import msg
from emgchair.bags import spooler
from emgchair.bags.definitions import find_definition
from emgchair.bags.writer import BagWriter, Topic
from testbed.bag_kit import (
    BLOCKS,
    SAMPLES,
    commands_in,
    decoded,
    messages,
    serialize,
    synthetic_ride,
)
from testbed.launch_kit import commands, loose_parameters, make_plan
from testbed.ros_kit import LOOSE_FLAGS, Ros, wait_until

DRIVE = ("drive", "--headless", "--json", "--armed", "--profile", "demo", *LOOSE_FLAGS)
RAW = Topic("/emg/raw", find_definition("emg_interfaces/msg/Samples"))


def drive(ros, *arguments):
    process = ros.emgchair(*DRIVE, *arguments)
    output, _ = process.communicate(timeout=120)
    assert process.returncode == 0
    return [(each["t"], each["command"]) for each in json.loads(output)["commands"]]


def samples_in(path):
    return np.concatenate([block.samples for block in open_recording(path).blocks()])


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """A recording, the bag of a drive on it, and that drive's commands."""
    folder = tmp_path_factory.mktemp("bags")
    ride, bag = synthetic_ride(folder / "ride.csv"), folder / "new" / "bag"
    with Ros() as ros:
        return ride, bag, drive(ros, "--source", ride, "--record", bag)


def test_a_drive_opens_in_rosbags_and_mcap_with_every_stage(recorded):
    ride, bag, live = recorded
    with AnyReader([bag]) as reader:  # it knows our types only from the bag
        counts = {each.topic: each.msgcount for each in reader.connections}
        for connection, _, data in reader.messages():
            reader.deserialize(data, connection.msgtype)
    stages = ("raw", "envelope", "trigger", "features", "pattern", "profile")
    assert {f"/emg/{name}" for name in stages} <= counts.keys()
    assert {"/eog", "/eeg", "/hmi/state", "/sim/cmd_vel", "/odom", "/scan"} <= counts.keys()
    with next(bag.glob("*.mcap")).open("rb") as file:
        reader = make_reader(file, validate_crcs=True)
        assert reader.get_summary().statistics.message_count == sum(counts.values())
        assert len(list(reader.iter_messages("/emg/raw"))) == counts["/emg/raw"]
    assert np.array_equal(samples_in(bag), samples_in(ride))
    assert recorded_profile(bag) == load_profile("demo").to_json()
    assert commands_in(bag) == live
    assert messages(bag, "/hmi/state")[-1].reason == "source_ended"
    assert messages(bag, "/sim/cmd_vel")[-1].twist.linear.x == 0


def test_a_replay_gives_the_live_commands(ros, recorded):
    _, bag, live = recorded
    assert [command for _, command in live] == ["SU", "TL"]
    assert drive(ros, "--source", bag) == decoded(bag) == live


def test_a_best_effort_player_is_heard_and_its_loop_stops_the_chair(ros, recorded, tmp_path):
    _, bag, live = recorded
    values = {"source": "remote", "profile": "demo", "armed": True, "page": False}
    plan = make_plan("sim", tmp_path, params_file=loose_parameters(tmp_path), **values)
    for command in commands(plan).values():
        ros.spawn(command)
    for message_type, topic in ((msg.Command, "hmi/command"), (msg.State, "hmi/state")):
        ros.watch(message_type, topic)
    qos = QoSProfile(depth=200, reliability=ReliabilityPolicy.BEST_EFFORT)
    player = ros.node.create_publisher(msg.Samples, "emg/raw", qos)
    ros.wait_for("hmi/state", lambda state: state.not_ready == "no signal is arriving")
    wait_until(player.get_subscription_count, "the front end")
    with AnyReader([bag]) as reader:
        raw = [data for each, _, data in reader.messages() if each.topic == "/emg/raw"]
    for data in raw * 2:
        heard = len(ros.heard["hmi/state"])
        player.publish(deserialize_message(data, msg.Samples))
        wait_until(lambda heard=heard: len(ros.heard["hmi/state"]) > heard, "the next tick")
    wait_until(lambda: len(ros.heard["hmi/command"]) == 2 * len(live), "the second lap")
    assert [(each.t_s, each.command) for each in ros.messages("hmi/command")] == live * 2
    states = ros.messages("hmi/state")
    assert max(state.linear_mps for state in states) > 0
    assert (states[-1].armed, states[-1].reason, states[-1].linear_mps) == (False, "time_jump", 0)


def test_a_killed_drive_leaves_a_bag_that_others_read(ros, tmp_path):
    ros.watch(msg.Samples, "emg/raw")
    bag = tmp_path / "bag"
    process = ros.emgchair(*DRIVE, "--record", bag)
    ros.wait_for("emg/raw", lambda block: block.first_index > 3 * block.rate_hz)
    process.kill()
    process.wait()
    kept = messages(bag, "/emg/raw")
    assert kept[0].first_index == 0
    assert len(samples_in(bag)) == kept[-1].first_index + kept[-1].samples.rows > kept[0].rate_hz
    with next(bag.glob("*.mcap")).open("rb") as file:
        assert len(list(make_reader(file).iter_messages("/emg/raw"))) == len(kept)


def test_a_full_disk_is_reported_and_the_drive_goes_on(ros, tmp_path):
    ros.watch(DiagnosticArray, "diagnostics")
    ros.watch(TwistStamped, "sim/cmd_vel")
    bag = tmp_path / "bag"
    process = ros.emgchair(*DRIVE, "--record", bag, stderr=subprocess.PIPE)
    wait_until(lambda: bag.exists() and (bag / "metadata.yaml").exists(), "the bag")
    ros.wait_for("sim/cmd_vel", lambda each: each.twist != Twist())
    room = next(bag.glob("*.mcap")).stat().st_size + 1000
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (room, room))
    at_s, _ = ros.wait_for("diagnostics", lambda each: "has stopped" in each.status[0].message)
    ros.wait_for("sim/cmd_vel", lambda each: each.twist != Twist(), since_s=at_s + 0.5)
    process.send_signal(signal.SIGINT)
    assert "has stopped: File too large" in process.communicate(timeout=60)[1]
    assert process.returncode == 0
    assert messages(bag, "/emg/profile")


def test_a_file_cut_anywhere_gives_a_true_beginning(tmp_path):
    writer = BagWriter(tmp_path / "bag")
    for number, block in enumerate(BLOCKS, 1):
        writer.write(RAW, number, serialize(block))
        writer.flush()
    writer.close()
    (path,) = (tmp_path / "bag").glob("*.mcap")
    whole, lengths = path.read_bytes(), []
    for size in range(0, len(whole), 7):
        path.write_bytes(whole[:size])
        try:
            samples = samples_in(path.parent)
        except UserError:
            samples = SAMPLES[:0]
        assert np.array_equal(samples, SAMPLES[: len(samples)])
        lengths.append(len(samples))
    assert lengths == sorted(lengths)
    assert set(lengths) == {0, 10, 20, 30}


@pytest.mark.parametrize("crashed", [False, True])
def test_a_long_bag_is_split_and_reads_as_one(crashed, tmp_path):
    writer = BagWriter(bag := tmp_path / "bag")
    for minute, block in zip((1, 5, 7), BLOCKS, strict=True):
        writer.write(RAW, minute * 60 * 10**9, serialize(block))
        writer.flush()
    if not crashed:
        writer.finish()
    writer.close()
    assert sorted(path.name for path in bag.glob("*.mcap")) == ["bag_0.mcap", "bag_1.mcap"]
    assert [each.first_index for each in messages(bag, "/emg/raw")] == [700, 710, 720]
    assert np.array_equal(samples_in(bag), SAMPLES)


def test_a_stuck_writer_holds_nobody_up(tmp_path, monkeypatch):
    monkeypatch.setattr(spooler, "_MOST_WAITING", 5)
    stuck, freed = threading.Event(), threading.Event()

    def slowly():
        stuck.set()
        freed.wait()
        return serialize(BLOCKS[0])

    bag = spooler.Spooler(tmp_path / "bag")
    bag.put(RAW, slowly)
    stuck.wait()
    for _ in range(8):
        bag.put(RAW, slowly)
    freed.set()
    bag.close()
    assert (bag.dropped, len(messages(tmp_path / "bag", "/emg/raw"))) == (3, 6)


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "notes").write_text("mine")
    for path in (tmp_path, tmp_path / "notes", tmp_path / "notes" / "bag"):
        with pytest.raises(UserError, match=r"never overwritten|cannot record"):
            BagWriter(path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
