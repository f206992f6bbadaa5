"""A carer and a new rider go from no profile to the first metre, on the page and an amplifier."""

import time
from contextlib import contextmanager
from queue import SimpleQueue

import numpy as np
from playwright.sync_api import expect

from emg_driver.blocks import Block
from emg_driver.synthetic import Person
from emgchair.guided.steps import round_steps
from testbed.emulators.amplifiers import UV_PER_CYTON_COUNT, Cyton
from testbed.live_face import REST_BEFORE_S
from testbed.page_kit import press, shows, start_chair

_LABELS = {step.title: step.label for step in round_steps()}
_CUE = """() => ["stage-recording", "cue-title", "cue-now"].map(id => document.getElementById(id))
    .map((node, at) => at ? node.textContent : node.hidden)"""
_RAIL_UV = (2**23 - 1) * UV_PER_CYTON_COUNT
_CHANNELS = tuple(f"ch{number}" for number in range(1, 9))


class CytonRider(Person):
    """On a Cyton's first four inputs, as the manual places them. The rest have no electrode."""

    def __init__(self):
        super().__init__(3, Cyton.rate_hz)

    def read(self, n_samples):
        block = super().read(n_samples)
        uv = np.hstack([block.samples[:, [1, 2, 0, 3]], np.full((n_samples, 4), _RAIL_UV)])
        return Block(block.rate_hz, _CHANNELS, block.first_index, uv)


class Wearer:
    """A rider's samples as the counts that the emulator asks for."""

    def __init__(self, person):
        self._person = person
        self._labels, self._rows = SimpleQueue(), []

    def act(self, label, seconds=0.0):
        self._labels.put(label)
        if seconds:
            time.sleep(seconds)
            self._labels.put("rest")

    def __len__(self):
        return 1

    def __getitem__(self, _row):
        if not self._rows:
            if not self._labels.empty():
                self._person.act(self._labels.get())
            self._rows = list((self._person.read(5).samples / UV_PER_CYTON_COUNT).round())
        return self._rows.pop(0)


@contextmanager
def fitted_chair(ros, page, folder, wearer):
    """Start a chair with no profile, and switch its empty inputs off on Fit."""
    with Cyton(folder / "cyton", [[0] * 8]) as cyton:
        cyton.counts = wearer
        _, (address,) = start_chair(ros, folder, "--source", f"cyton:{cyton.path}")
        page.goto(address)
        shows(page.locator("#fit-summary"), "4 of 8 electrodes need attention")
        for number in range(5, 9):
            press(page, f"Use ch{number}")
            expect(page.get_by_label(f"Use ch{number}")).not_to_be_checked()
        expect(page.locator("#fit-summary")).to_have_text("Every electrode is good.")
        yield address


def wink_to_arm(page, wearer):
    """Do what the pictures under Arm show."""
    steps = page.locator("#practise-guide > li", has_text="Arm").locator("li")
    expect(steps).to_have_text(["Left", "Right", "Left", "Rest"])
    expect(page.locator("#practise-next")).to_be_empty()
    time.sleep(REST_BEFORE_S)
    for wink in ("left_wink", "right_wink", "left_wink"):
        wearer.act(wink, 0.6)
        time.sleep(0.8)


def drive_a_metre(page, wearer):
    """It takes two clenches, as one gesture alone goes less far."""
    wearer.act("jaw", 2.0)
    time.sleep(0.7)
    wearer.act("jaw")
    shows(page.locator("#score-distance"), "1.")
    press(page, "Stop Esc")
    expect(page.locator("#status")).to_have_text("Disarmed")


def first_metre(ros, page, folder, name):
    """Return the seconds by the clock at each milestone."""
    wearer, began_s, times_s = Wearer(CytonRider()), time.monotonic(), {}
    with fitted_chair(ros, page, folder, wearer):
        press(page, "Next: calibrate")
        page.get_by_label("s name").fill(name)
        press(page, "Start the round")
        times_s["fitted"] = time.monotonic() - began_s
        _follow_the_round(page, wearer)
        times_s["recorded"] = time.monotonic() - began_s
        shows(page.locator("#keep"), "Keep")
        times_s["trained"] = time.monotonic() - began_s
        press(page, "Keep this profile")
        # This rider blinks, which can hide a wink. Another go counts in the time.
        while page.locator("#status").text_content() != "Armed":
            assert time.monotonic() - began_s < times_s["trained"] + 60, "the chair did not arm"
            wink_to_arm(page, wearer)
            time.sleep(2.0)
        times_s["armed"] = time.monotonic() - began_s
        drive_a_metre(page, wearer)
        times_s["driven"] = time.monotonic() - began_s
    return times_s


def _follow_the_round(page, wearer):
    expect(page.locator("#cue-title")).to_have_text("Rest")
    face = "rest"
    while not (cue := page.evaluate(_CUE))[0]:
        _, title, prompt = cue
        if (wanted := _LABELS[title] if prompt.startswith("Now") else "rest") != face:
            wearer.act(face := wanted)
        time.sleep(0.05)
    wearer.act("rest")
