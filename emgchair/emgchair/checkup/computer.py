"""Checks the installation and the serial ports, without opening any."""

import os
import platform
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from serial.tools.list_ports import comports

from emg_common.serial_port import latency_advice, permission_advice
from emg_common.tones import sound_problem
from emgchair.checkup.finding import Finding, Level

_BY_ID = Path("/dev/serial/by-id")


def check_installation() -> Iterator[Finding]:
    yield Finding(Level.OK, "install", f"Python {platform.python_version()}")
    try:
        import_module("rclpy")
        import_module("emg_interfaces.msg").Samples.__class__.__import_type_support__()
    except Exception as error:  # a native library that fails to load may raise anything
        text = f"ROS 2 or the suite's messages do not load ({error}); run `make setup`"
        yield Finding(Level.MEND, "install", text)
    else:
        domain = os.environ.get("ROS_DOMAIN_ID") or "0"
        yield Finding(Level.OK, "install", f"ROS 2 and the suite's messages load; domain {domain}")
    if not find_spec("torch"):
        text = "torch is missing: this computer can drive, but needs `make setup` to calibrate"
        yield Finding(Level.NOTE, "install", text)
    silence = sound_problem()
    yield Finding(
        Level.NOTE if silence else Level.OK, "sound", silence or "the tones can be played"
    )


def check_ports() -> Iterator[Finding]:
    """List the ports. Nobody has said that any is in use, so their faults are only notes."""
    ports = sorted(port for port in comports() if port.hwid != "n/a")
    if not ports:
        yield Finding(Level.NOTE, "port", "no serial port is plugged in")
    lasting_names = {str(link.resolve()): link for link in _BY_ID.glob("*")}
    for port in ports:
        yield check_port(str(lasting_names.get(port.device, port.device)), port.description)


def check_port(path: str, description: str) -> Finding:
    faults = []
    if not os.access(path, os.R_OK | os.W_OK):
        faults.append(f"you may not use it; {permission_advice(path)}")
    if advice := latency_advice(path):
        faults.append(advice)
    text = f"{path} ({description}): {'; '.join(faults) or 'you may use it'}"
    return Finding(Level.NOTE if faults else Level.OK, "port", text)
