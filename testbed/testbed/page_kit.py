"""Runs the chair with its page, and a real Chromium on it."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from emg_common.tones import wav_bytes
from emg_driver.recordings.writer import CsvWriter
from emgchair.guided.round import TUNES as _CUE_TUNES
from emgchair.sounds_node import TUNES
from testbed.ros_kit import LOOSE_FLAGS, UNBLINKING, wait_until

SMALL, LAPTOP = {"width": 800, "height": 480}, {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 760}
_PATIENCE_MS, _TRAINING_MS = 30_000, 120_000
_FITS = """scrolls => [...document.querySelectorAll("html, main")].every(box =>
    box.scrollWidth <= box.clientWidth && (scrolls || box.scrollHeight <= box.clientHeight))"""
_VIOLATIONS = """() => axe.run({resultTypes: ["violations"]}).then(({violations}) =>
    violations.flatMap(({help, nodes}) => nodes.map(({html}) => `${help}: ${html}`)))"""
DOUBLE_TAP_MS = 950
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def start_chair(ros, folder, *flags):
    """Start `drive` in `folder`, and return the process and the addresses that it prints."""
    return start_command(ros, folder, UNBLINKING, "drive", *LOOSE_FLAGS, *flags)


def start_page_alone(ros, folder, *flags):
    return start_command(ros, folder, "emgchair.page.page_node", *flags)[1]


def start_command(ros, folder, *command):
    log = folder / "stderr.log"
    page = ["--port", 0, "--no-browser", "--profiles", folder / "profiles"]
    with log.open("w") as file:
        process = ros.spawn(
            [sys.executable, "-P", "-m", *command, *page],
            stderr=file,
            stdin=subprocess.DEVNULL,
            cwd=folder,
        )

    def addresses():
        assert process.poll() is None, log.read_text()
        whole_lines = log.read_text().rpartition("\n")[0]
        return re.findall(r"http://\S+", whole_lines)

    return process, wait_until(addresses, "the page's address")


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium")
        pytest.skip("Chromium is not installed (apt install chromium)")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def new_page(browser):
    """Give a 7-inch page. A script error, or a request to anywhere else, fails the test."""
    page = browser.new_page(viewport=SMALL)
    page.set_default_timeout(_PATIENCE_MS)
    problems = []
    page.on("pageerror", lambda error: problems.append(error.stack))
    page.on("request", lambda r: r.url.startswith("http://127.") or problems.append(r.url))
    page.on("console", lambda m: "Security Policy" in m.text and problems.append(m.text))
    yield page
    page.close()
    assert not problems


@contextmanager
def chromium_page():
    with chromium() as browser, new_page(browser) as page:
        yield page


def press(page, name):
    """Reach a control with Tab alone, as a switch does, and work it. `name` may be a pattern."""
    roles = [
        page.get_by_role(role, name=name, exact=True) for role in ("button", "link", "checkbox")
    ]
    found = roles[0].or_(roles[1]).or_(roles[2]).first
    expect(found).to_be_enabled()
    if getattr(page, "last_pressed", None) == name:
        page.wait_for_timeout(DOUBLE_TAP_MS)
    page.last_pressed = name
    for _ in range(80):
        if found.evaluate("control => control === document.activeElement"):
            page.keyboard.press("Space" if found.get_attribute("type") == "checkbox" else "Enter")
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {name}")


def pick(page, label, choice):
    """Open the list of that label, and pick from it."""
    page.get_by_role("button", name=f"{label}: ").click()
    page.locator(".choices:visible").get_by_role("button", name=choice).first.click()


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def shows(locator, text):
    """Wait for a text that takes long to come: `expect` then looks only once a second."""
    locator.page.wait_for_function(
        "([node, text]) => node.checkVisibility() && node.textContent.includes(text)",
        arg=[locator.element_handle(), text],
        polling=50,
        timeout=_TRAINING_MS,
    )


def check_screen(page, name, scrolls=False):
    """Fail on any axe finding, or if the screen does not fit. A phone may scroll down.

    With EMGCHAIR_SCREENSHOTS set to a folder, also save its picture there, at each size.
    """
    for size in (LAPTOP, PHONE, SMALL):
        page.set_viewport_size(size)
        if folder := os.environ.get("EMGCHAIR_SCREENSHOTS"):
            page.wait_for_timeout(150)
            page.screenshot(path=f"{folder}/{name}-{size['width']}.png")
        page.wait_for_function(_FITS, arg=scrolls or size is PHONE, timeout=5000)
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    violations = page.evaluate(_VIOLATIONS)
    assert not violations, f"{name}: {violations}"


def fake_player(ros, folder):
    """Put a player on the chair's PATH. Return a function that lists the tunes that it got."""
    (folder := folder / "player").mkdir()
    script = folder / "paplay"
    script.write_text(f'#!/bin/sh\ncd "{folder}"\ncat > part$$\nmv part$$ "$(date +%s%N).wav"\n')
    script.chmod(0o755)
    ros.env["PATH"] = f"{folder}:{ros.env['PATH']}"
    names = {wav_bytes(tune): name for name, tune in (_CUE_TUNES | TUNES).items()}
    return lambda: [
        names[wav] for path in sorted(folder.glob("*.wav")) if (wav := path.read_bytes()) in names
    ]


def save_block(path, block):
    with CsvWriter(path, block.rate_hz, block.channels) as writer:
        writer.write(block)
    return path
