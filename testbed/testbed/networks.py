"""Two computers on a link of their own, as two network namespaces. It needs root."""

import subprocess
from contextlib import contextmanager

from testbed.ros_kit import wait_until

HERE, THERE = "10.77.0.1", "10.77.0.2"
# Each gets its own /dev/shm too, or DDS would go round the link through shared memory.
ISOLATED = ["unshare", "--net", "--mount", "sh", "-c"]
ISOLATED += ['mount -t tmpfs tmpfs /dev/shm && ip link set lo up && exec "$@"', "sh"]


def can_isolate():
    return not subprocess.run("unshare -nm ip link add type veth", shell=True).returncode


@contextmanager
def _computer():
    # It holds the namespace open until its input closes.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*ISOLATED, "sh", "-c", "echo; cat"], **pipes) as holder:
        holder.stdout.readline()
        yield holder.pid


def _within(pid):
    return ["nsenter", "--target", str(pid), "--net", "--mount", "--wd=."]


@contextmanager
def second_computer(here=()):
    """Link a new namespace to ours. Give the prefix that runs a command there."""
    with _computer() as pid:
        there = _within(pid)
        for prefix, words in (
            (here, f"link add here type veth peer name there netns {pid}"),
            (here, f"address add {HERE}/24 dev here"),
            (here, "link set here up"),
            (there, f"address add {THERE}/24 dev there"),
            (there, "link set there up"),
        ):
            subprocess.run([*prefix, "ip", *words.split()], check=True)
        # Fast DDS never uses an interface that was not yet running when it started.
        for prefix, name in ((here, "here"), (there, "there")):
            show = [*prefix, "ip", "link", "show", name]
            wait_until(lambda show=show: b"state UP" in subprocess.check_output(show), "the link")
        yield there


@contextmanager
def two_computers():
    """Give a prefix for each of two new namespaces, which are linked."""
    with _computer() as pid, second_computer(_within(pid)) as there:
        yield _within(pid), there
