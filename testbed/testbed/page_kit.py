"""Runs the chair with its page, and a real Chromium on it."""

import os
import re
import shutil
import sys
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from testbed.ros_kit import LOOSE_FLAGS, wait_until

SMALL, LAPTOP = {"width": 800, "height": 480}, {"width": 1366, "height": 768}
_PATIENCE_MS = 180_000
_FITS = """() => [...document.querySelectorAll("html, main")].every(
    box => box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight)"""
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def start_chair(ros, folder, *flags):
    """Start `drive` in `folder`, and return the process and the addresses that it prints."""
    return _start(ros, folder, "emgchair", "drive", *LOOSE_FLAGS, *flags)


def start_page_alone(ros, folder, *flags):
    return _start(ros, folder, "emgchair.page.page_node", *flags)[1]


def _start(ros, folder, *command):
    log = folder / "stderr.log"
    page = ["--port", 0, "--no-browser", "--profiles", folder / "profiles"]
    with log.open("w") as file:
        process = ros.spawn([sys.executable, "-P", "-m", *command, *page], stderr=file, cwd=folder)

    def addresses():
        assert process.poll() is None, log.read_text()
        return re.findall(r"http://\S+(?=\s)", log.read_text())

    return process, wait_until(addresses, "the page's address")


@contextmanager
def chromium_page():
    """Give a 7-inch page. A script error, or a request to anywhere else, fails the test."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        if os.environ.get("CI"):
            pytest.fail("CI needs Chromium")
        pytest.skip("Chromium is not installed (apt install chromium)")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        page = browser.new_page(viewport=SMALL)
        page.set_default_timeout(_PATIENCE_MS)
        problems = []
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("request", lambda r: r.url.startswith("http://127.") or problems.append(r.url))
        page.on("console", lambda m: "Security Policy" in m.text and problems.append(m.text))
        yield page
        browser.close()
        assert not problems


def press(page, name):
    """Reach a control with Tab alone, as a switch does, and work it."""
    roles = [
        page.get_by_role(role, name=name, exact=True) for role in ("button", "link", "checkbox")
    ]
    control = roles[0].or_(roles[1]).or_(roles[2]).first.element_handle()
    for _ in range(80):
        if control.evaluate("control => control === document.activeElement"):
            page.keyboard.press("Space" if control.get_attribute("type") == "checkbox" else "Enter")
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {name}")


def check_screen(page, name):
    """Fail on any axe finding, or if the screen needs scrolling at either size.

    With EMGCHAIR_SCREENSHOTS set to a folder, also save its picture there.
    """
    for size in (LAPTOP, SMALL):
        page.set_viewport_size(size)
        page.wait_for_function(_FITS, timeout=20_000)
        if folder := os.environ.get("EMGCHAIR_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{size['width']}.png")
    results = Axe().run(page)
    assert not results.violations_count, f"{name}: {results.generate_report()}"
