import math
import os
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import psutil
import pytest
import yaml
from geometry_msgs.msg import Twist, TwistStamped
from sensor_msgs.msg import LaserScan, Range

from testbed.launch_kit import still_running
from testbed.ros_kit import wait_until
from wheelchair_base.course import COURSES, find_course
from wheelchair_base.frames import SENSOR_FRAMES, SENSOR_HEIGHT_M
from wheelchair_base.gazebo import world
from wheelchair_base.gazebo.scenery import solid
from wheelchair_base.sim.simulator import SONARS
from wheelchair_hmi.settings import Settings

BRIDGE = yaml.safe_load(world.BRIDGE_CONFIG.read_text())


@pytest.fixture(scope="module")
def load_sdf(tmp_path_factory):
    query = "pkg-config --cflags --libs $(pkg-config --list-package-names | grep -m1 ^sdformat)"
    flags = subprocess.run(query, shell=True, capture_output=True, text=True)
    if flags.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("libsdformat-dev is not installed")
    program = tmp_path_factory.mktemp("sdf") / "check_sdf"
    source = Path(__file__).with_name("check_sdf.cpp")
    subprocess.run(["g++", "-std=c++17", source, "-o", program, *flags.stdout.split()], check=True)
    return lambda path: ElementTree.fromstring(subprocess.check_output([program, path]))


@pytest.fixture(scope="module")
def chair(load_sdf, tmp_path_factory):
    """The model as libsdformat gives it to Gazebo, with its fixed links merged."""
    path = world.write_world(tmp_path_factory.mktemp("world"), find_course())
    return load_sdf(path).find("world/model[@name='wheelchair']")


def numbers(element, path):
    return [float(word) for word in element.findtext(path).split()]


@pytest.mark.parametrize("name", [*COURSES, "home:1", "home:2"])
def test_each_world_is_valid_and_is_the_built_in_course(load_sdf, tmp_path, name):
    course = find_course(name)
    loaded = load_sdf(world.write_world(tmp_path, course, sensors=False))
    boxes = loaded.findall("world/model[@name='walls']/link/collision")
    for box, wall in zip(boxes, course.walls, strict=True):
        x_m, y_m, _, _, _, yaw_rad = numbers(box, "pose")
        assert (x_m, y_m) == pytest.approx(wall.centre[:2], abs=1e-3)
        assert math.cos(yaw_rad - wall.centre.yaw_rad) == pytest.approx(1)
        size = (wall.length_m, wall.thickness_m, wall.height_m)
        assert numbers(box, "geometry/box/size") == pytest.approx(size, abs=1e-3)
    x_m, y_m, *_, yaw_rad = numbers(loaded, "world/model[@name='wheelchair']/pose")
    assert (x_m, y_m, yaw_rad) == pytest.approx(course.start, abs=1e-3)
    assert not loaded.findall(".//lidar") + loaded.findall(".//render_engine")
    assert len(loaded.findall("world/model[@name='walker']")) == len(course.walks)

    seen = loaded.findall("world/model[@name='walls']/link/visual")
    seen = [each for each in seen if each.findtext("visibility_flags") != "1"]
    for box, wall in zip(seen, course.walls, strict=True):
        (x_m, y_m, z_m, *_), size = numbers(box, "pose"), numbers(box, "geometry/box/size")
        wanted = (*wall.centre[:2], wall.length_m, wall.thickness_m)
        assert (x_m, y_m, *size[:2]) == pytest.approx(wanted, abs=1e-3)
        assert abs(z_m - SENSOR_HEIGHT_M) < size[2] / 2 - 0.02


def test_the_shipped_world_is_the_default_course_and_needs_no_download(load_sdf, tmp_path):
    assert not load_sdf(world.FLAT_WORLD).findall(".//uri")
    text = world.FLAT_WORLD.read_text()
    walls = find_course().walls
    assert text.count('<collision name="wall') == len(walls)
    assert all("".join(solid(wall).split()) in "".join(text.split()) for wall in walls)
    (tmp_path / "broken.sdf").write_text(text.replace('"wall2"', '"wall1"'))
    with pytest.raises(subprocess.CalledProcessError):
        load_sdf(tmp_path / "broken.sdf")


def test_the_chair_has_a_real_weight_and_the_supervisors_footprint(chair):
    assert sum(float(mass.text) for mass in chair.findall("link/inertial/mass")) == 175
    assert len(chair.findall("joint[@type='revolute']")) == 2 + 4 * 2
    body, limits = chair.find("link[@name='base_link']"), Settings()
    assert 0.03 < numbers(body, "inertial/pose")[0] < 0.3  # between the axle and the casters

    def extents(kind):
        boxes = [each for each in body.findall(kind) if each.findtext("visibility_flags") != "1"]
        middles = np.array([numbers(box, "pose")[:3] for box in boxes])
        halves = np.array([numbers(box, "geometry/box/size") for box in boxes]) / 2
        return middles - halves, middles + halves

    low, high = extents("collision")
    assert low.min(axis=0)[:2] == pytest.approx([-limits.rear_m, -limits.width_m / 2])
    assert high.max(axis=0)[:2] == pytest.approx([limits.front_m, limits.width_m / 2])
    low, high = extents("visual")
    assert not any((low[:, 2] < SENSOR_HEIGHT_M) & (high[:, 2] > SENSOR_HEIGHT_M))


def test_the_sensors_sit_where_the_built_in_simulator_has_them(chair):
    sensors = {sensor.get("name"): numbers(sensor, "pose") for sensor in chair.iter("sensor")}
    assert sensors.keys() == SENSOR_FRAMES.keys()
    for name, (x_m, y_m, z_m, _, _, yaw_rad) in sensors.items():
        mount = SENSOR_FRAMES[name]
        assert (x_m, y_m, z_m) == pytest.approx((*mount[:2], SENSOR_HEIGHT_M))
        assert math.cos(yaw_rad - mount.yaw_rad) == pytest.approx(1)


def test_the_bridge_has_the_models_topics(chair):
    offered = {topic.text: "gz.msgs.LaserScan" for topic in chair.findall("link/sensor/topic")}
    for tag, kind in (("topic", "Twist"), ("odom_topic", "Odometry"), ("tf_topic", "Pose_V")):
        offered[chair.findtext(f"plugin/{tag}")] = f"gz.msgs.{kind}"
    offered["/clock"] = "gz.msgs.Clock"
    assert {row["gz_topic_name"]: row["gz_type_name"] for row in BRIDGE} == offered


def test_the_bridge_has_the_nodes_topics_and_the_watchdog_stops_the_chair(ros):
    watchdog = ros.run_node("wheelchair_base.gazebo.watchdog_node")
    ros.run_node("wheelchair_base.gazebo.sonar_node")
    for name in SONARS:
        ros.watch(Range, f"sonar/{name}")
    supervisor = ros.run_node("wheelchair_hmi.supervisor_node", {"watch_base": True})
    for row in BRIDGE:
        if (topic := row["ros_topic_name"]) not in ("/clock", "tf"):  # those two are for RViz
            into_gazebo = row["direction"] == "ROS_TO_GZ"
            node = ros.node
            ask = (node.get_subscriptions_info_by_topic, node.get_publishers_info_by_topic)
            ends = wait_until(lambda: ask[into_gazebo](f"/{topic}"), topic)  # noqa: B023
            assert {end.topic_type for end in ends} == {row["ros_type_name"]}
            assert not into_gazebo or [end.node_name for end in ends] != ["supervisor"]
    supervisor.kill()

    fans = ros.node.create_publisher(LaserScan, "gazebo/sonar/rear", 1)
    fan = LaserScan(angle_min=-0.25, angle_max=0.25, ranges=[math.nan, math.inf, 1.5, 2.0])
    (echo, *_) = wait_until(lambda: fans.publish(fan) or ros.messages("sonar/rear"), "an echo")
    assert (echo.range, echo.field_of_view) == (1.5, 0.5)
    assert all(ros.node.count_publishers(f"/sonar/{name}") for name in SONARS)

    ros.watch(Twist, "gazebo/cmd_vel")
    velocity = ros.node.create_publisher(TwistStamped, "sim/cmd_vel", 1)

    def send(speed_mps):
        message = TwistStamped()
        message.twist.linear.x = speed_mps
        velocity.publish(message)

    def move():
        since_s = time.monotonic()
        heard = lambda: any(m.linear.x == 0.4 for m in ros.messages("gazebo/cmd_vel", since_s))  # noqa: E731
        wait_until(lambda: send(0.4) or heard(), "motion")

    def stopped():
        return ros.messages("gazebo/cmd_vel")[-1] == Twist()

    move()
    wait_until(stopped, "a stop in silence")
    send(math.nan)
    move()
    watchdog.terminate()
    wait_until(lambda: send(0.4) or watchdog.poll() is not None, "the watchdog to end")
    wait_until(stopped, "a last zero")
    assert all(math.isfinite(each.linear.x) for each in ros.messages("gazebo/cmd_vel"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_drive_with_ros_gz_bridge(ros, tmp_path, number):
    """Only the ending of programs is tested here, so any that keeps running will do."""
    for path in (tmp_path / "gz", tmp_path / "lib/ros_gz_bridge/parameter_bridge"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("#!/bin/sh\nexec sleep 600\n")
        path.chmod(0o755)
    ros.env |= {"PATH": f"{tmp_path}:{os.environ['PATH']}", "TMPDIR": str(tmp_path)}
    ros.env["AMENT_PREFIX_PATH"] = f"{tmp_path}:{os.environ.get('AMENT_PREFIX_PATH', '')}"
    ros.env.pop("EMGCHAIR_GAZEBO", None)
    ros.watch(TwistStamped, "sim/cmd_vel")
    drive = ros.emgchair("drive", "--headless", "--base", "gazebo")
    ros.wait_for("sim/cmd_vel")
    children = psutil.Process(drive.pid).children(recursive=True)
    assert len(children) == 4
    drive.send_signal(number)
    wait_until(lambda: not still_running(children), "every program to end")
