"""`emgchair doctor`, and the settings for other people's bases."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped

from emg_common import serial_port
from emgchair.checkup.computer import check_port
from emgchair.cli import main
from testbed.emulators import amplifiers as emulators
from testbed.emulators.whill import Whill

ROOT = Path(__file__).parents[3]
BASES_PAGE = ROOT / "docs/devices/ros-bases.md"


def doctor(capsys, *arguments):
    status = main(["doctor", "--json", "--seconds", "1.5", *map(str, arguments)])
    output, error = capsys.readouterr()
    report = json.loads(output)
    assert status == (0 if report["ok"] else 2)
    assert bool(error) == (not report["ok"])
    return [f"{each['level']}: {each['text']}" for each in report["findings"]]


def has(findings, pattern):
    return any(re.match(pattern, finding) for finding in findings)


def test_gazebo_without_its_bridge_must_be_mended(capsys, monkeypatch, tmp_path):
    (tmp_path / "gz").touch(mode=0o755)
    monkeypatch.delenv("EMGCHAIR_GAZEBO", raising=False)
    monkeypatch.setattr("wheelchair_base.gazebo.installation.OWN_PREFIX", tmp_path / "none")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    assert has(doctor(capsys, "--base", "gazebo"), "mend: cannot find ros_gz_bridge")


def test_a_broken_extra_is_a_note_and_no_fault(capsys, monkeypatch, tmp_path):
    (tmp_path / "pylsl.py").write_text("raise RuntimeError('no liblsl')")
    (tmp_path / "sounddevice.py").write_text("import os; os.kill(os.getpid(), 9)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    findings = doctor(capsys, "--profile", "demo")
    assert has(findings, "ok: brainflow loads")
    assert has(findings, "note: the lsl extra does not load.*pip install")
    assert has(findings, "note: the audio extra crashes")
    assert has(findings, "ok: ROS 2")
    assert has(findings, "ok: demo is sound")
    assert not has(findings, "mend")


def test_it_judges_each_channel_and_the_link_and_the_profile(capsys, tmp_path):
    microvolts = np.random.default_rng(0).normal(0, 5, (2500, 8))
    microvolts[:, 1] = 0
    microvolts[:, 2] += 200 * np.sin(2 * np.pi * 50 * np.arange(2500) / 250)
    microvolts[:, 3] *= 200
    counts = np.round(microvolts / emulators.UV_PER_CYTON_COUNT)
    with emulators.Cyton(tmp_path / "port", counts, {20: ("lose", 3)}) as device:
        findings = doctor(
            capsys, "--source", f"cyton:{device.path}", "--profile", "demo", "--seconds", 2
        )
    for pattern in [
        "ok: ch1 is good",
        "mend: ch2 is flat.*check its lead",
        "note: ch3 picks up mains hum.*battery",
        "mend: ch4 has poor contact",
        "mend: cyton:.* lost 3 frames",
        "mend: .*profile",
    ]:
        assert has(findings, pattern), findings


def test_it_notices_a_wrong_rate(capsys, tmp_path):
    counts = np.random.default_rng(0).integers(500, 520, (1000, 3))
    with emulators.Chords(tmp_path / "port", counts, rate_hz=500) as device:
        findings = doctor(capsys, "--source", f"chords:{device.path}")
    assert has(findings, r"mend: .*really sends about [45]\d\d .*--rate"), findings


def test_it_names_a_missing_port_and_reads_a_whill_without_moving_it(capsys, tmp_path):
    with Whill(tmp_path / "whill") as whill:
        whill.chair.error, whill.chair.battery = 9, 20
        findings = doctor(capsys, "--source", f"p2:{tmp_path}/no", "--base", f"whill:{whill.path}")
    assert has(findings, f"mend: there is no port {tmp_path}/no")
    assert has(findings, "ok: .*battery is at 20 %")
    assert has(findings, "mend: the WHILL reports error 9")
    assert has(findings, "note: charge")
    assert whill.chair.velocities == whill.chair.violations == []


def test_a_listed_port_shows_its_latency_timer(tmp_path, monkeypatch):
    monkeypatch.setattr(serial_port, "_USB_SERIAL", tmp_path / "sys")
    (tmp_path / "ttyUSB0").touch()
    assert check_port(str(tmp_path / "ttyUSB0"), "FT231X").level == "ok"
    (tmp_path / "sys/ttyUSB0").mkdir(parents=True)
    (tmp_path / "sys/ttyUSB0/latency_timer").write_text("16")
    assert "latency timer is 16 ms" in check_port(str(tmp_path / "ttyUSB0"), "FT231X").text


def test_the_documented_flags_reach_each_base_and_the_other_type_is_reported(ros):
    page = BASES_PAGE.read_text()
    ros.watch(DiagnosticArray, "diagnostics")
    bases = {
        "/diff_drive_controller/cmd_vel": TwistStamped,
        "/whill/controller/cmd_vel": Twist,
    }
    for topic, kind in bases.items():
        ros.watch(kind, topic)
        [flags] = re.findall(rf"emgchair drive .*(--base ros --topic {topic}.*)", page)
        process = ros.emgchair("drive", "--headless", "--source", "synthetic", *flags.split())
        ros.wait_for(topic)
        process.terminate()

    flags = ("--base", "ros", "--topic", "/whill/controller/cmd_vel")
    wrong = ros.emgchair(
        "drive", "--headless", "--source", "synthetic", *flags, stderr=subprocess.PIPE
    )
    checkup = ros.emgchair("doctor", *flags)
    words = "outsider subscribes to /whill/controller/cmd_vel as Twist, but it is sent as"
    ros.wait_for(
        "diagnostics",
        lambda report: any(
            each.level == DiagnosticStatus.ERROR and words in each.message for each in report.status
        ),
    )
    wrong.terminate()
    assert "set stamped to false" in wrong.communicate(timeout=60)[1]
    assert "drive with --set stamped=false" in checkup.communicate(timeout=60)[0]


def test_nothing_in_the_mux_outranks_the_rider_and_nav2_goes_through_it():
    mux, nav2 = (
        yaml.safe_load((ROOT / f"deploy/ros/{name}.yaml").read_text())
        for name in ("twist_mux", "nav2")
    )
    topics, locks = (mux["twist_mux"]["ros__parameters"][key] for key in ("topics", "locks"))
    for lock in locks.values():
        assert topics["navigation"]["priority"] < lock["priority"] < topics["rider"]["priority"]
    assert f"--topic /{topics['rider']['topic']}\n" in BASES_PAGE.read_text()
    monitor = nav2["collision_monitor"]["ros__parameters"]
    assert monitor["cmd_vel_out_topic"] == topics["navigation"]["topic"]


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_units(tmp_path):
    paths = [tmp_path / unit.name for unit in ROOT.glob("deploy/*.service")]
    for path in paths:
        unit = (ROOT / "deploy" / path.name).read_text()
        path.write_text(unit.replace("/opt/emgchair/.venv/bin/emgchair", sys.executable))
    result = subprocess.run(["systemd-analyze", "verify", *paths], capture_output=True, text=True)
    assert (len(paths), result.returncode) == (2, 0)
    assert "emgchair" not in result.stderr


def test_a_computer_with_no_sound_is_told_so(monkeypatch, tmp_path):
    from emgchair.checkup.computer import check_installation

    def sound():
        return next(each for each in check_installation() if each.part == "sound")

    monkeypatch.setenv("PATH", str(tmp_path))
    assert "no player is installed" in sound().text
    for status, level in ((1, "note"), (0, "ok")):
        (tmp_path / "aplay").write_text(f"#!/bin/sh\nexit {status}\n")
        (tmp_path / "aplay").chmod(0o755)
        assert sound().level == level
