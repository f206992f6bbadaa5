"""Starts the page in a process of its own, so that nothing a browser does can delay the chair."""

import argparse
import socket
import time
from contextlib import ExitStack
from pathlib import Path

from emg_common.errors import UserError
from emg_common.ros.network import LOOPBACK
from emgchair.live.children import Child
from emgchair.page.ports import open_ports

_START_S = 60.0


def start_page(args: argparse.Namespace, source: str, profile: str, stack: ExitStack) -> None:
    """Serve the page until `stack` closes. It prints its own address."""
    trials = open_ports(args.port, args.share)
    port = trials[0].getsockname()[1]
    for trial in trials:
        trial.close()
    arguments = [f"--port={port}", f"--profiles={args.profiles}", f"--profile={profile}"]
    if args.share:
        arguments.append(f"--share={args.share}")
    if args.no_browser:
        arguments.append("--no-browser")
    if Path(source).exists():
        arguments.append(f"--recording={source}")
    child = stack.enter_context(Child("the page", "emgchair.page.page_node", arguments))
    deadline_s = time.monotonic() + _START_S
    while not _answers(port):
        child.check()
        if time.monotonic() > deadline_s:
            raise UserError("the page did not start; --headless does without it")
        time.sleep(0.05)


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1.0)
        return probe.connect_ex((LOOPBACK, port)) == 0
