"""A carer and a new rider go from no profile to the first metre, on the page and an amplifier."""

import time
from queue import SimpleQueue

import numpy as np
from playwright.sync_api import expect

from emg_driver.synthetic import Person
from emgchair.guided.steps import round_steps
from testbed.emulators.amplifiers import UV_PER_CYTON_COUNT, Cyton
from testbed.page_kit import press, start_chair

_LABELS = {step.title: step.label for step in round_steps()}
_CUE = """() => ["stage-recording", "cue-title", "cue-now"].map(id => document.getElementById(id))
    .map((node, at) => at ? node.textContent : node.hidden)"""
_RAIL = 2**23 - 1


class Wearer:
    """The synthetic person, as a Cyton's counts. Its last four inputs have no electrode."""

    def __init__(self, seed):
        self._person = Person(seed, Cyton.rate_hz)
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
            uv = self._person.read(5).samples[:, [1, 2, 0, 3]]  # as the manual places them
            self._rows = list(np.hstack([uv / UV_PER_CYTON_COUNT, np.full((5, 4), _RAIL)]))
        return self._rows.pop(0)


def first_metre(ros, page, folder, name, untick=(), skip=(), look=lambda _screen: None):
    """Return the seconds by the clock at each milestone. `look` is called on each screen."""
    wearer, began_s, times_s = Wearer(seed=3), time.monotonic(), {}
    with Cyton(folder / "cyton", [[0] * 8]) as cyton:
        cyton.counts = wearer
        _, (address,) = start_chair(ros, folder, "--source", f"cyton:{cyton.path}")
        page.goto(address)
        expect(page.locator("#fit-summary")).to_contain_text("4 of 8 electrodes need attention")
        for number in range(5, 9):
            press(page, f"Use ch{number}")
            expect(page.get_by_label(f"Use ch{number}")).not_to_be_checked()
        expect(page.locator("#fit-summary")).to_have_text("Every electrode is good.")
        look("fit")
        press(page, "Next: calibrate")
        page.get_by_label("s name").fill(name)
        for choice in untick:
            press(page, choice)
        press(page, "Start the round")
        times_s["fitted"] = time.monotonic() - began_s

        _follow_the_round(page, wearer, skip, look)
        times_s["recorded"] = time.monotonic() - began_s
        expect(page.locator("#training-doing")).to_contain_text(" s left")
        look("training")
        expect(page.locator("#keep")).to_be_visible(timeout=300_000)
        times_s["trained"] = time.monotonic() - began_s
        look("result")
        press(page, "Keep this profile")

        _arm_by_face(page, wearer)
        times_s["armed"] = time.monotonic() - began_s
        while float(page.locator("#score-distance").text_content().split()[0]) < 1:
            assert time.monotonic() - began_s < times_s["armed"] + 60
            wearer.act("jaw", 4.5)
            time.sleep(0.7)
        times_s["driven"] = time.monotonic() - began_s
        press(page, "Stop Esc")
        expect(page.locator("#status")).to_have_text("Disarmed")
    return times_s


def _follow_the_round(page, wearer, skip, look):
    expect(page.locator("#cue-title")).to_have_text("Rest")
    face, looked = "rest", False
    while not (cue := page.evaluate(_CUE))[0]:
        _, title, prompt = cue
        if title in skip:
            if not looked:
                looked = look("round") or True
            press(page, "Skip this step")
            expect(page.locator("#cue-title:visible", has_text=title)).to_have_count(0)
        elif (wanted := _LABELS[title] if prompt.startswith("Now") else "rest") != face:
            wearer.act(face := wanted)
        time.sleep(0.05)
    wearer.act("rest")


def _arm_by_face(page, wearer):
    """Do what the pictures under Arm show, until it works."""
    steps = page.locator("#practise-guide > li", has_text="Arm").locator("li")
    expect(steps).to_have_text(["Left", "Right", "Left", "Rest"])
    for _ in range(4):
        time.sleep(2.0)
        for wink in ("left_wink", "right_wink", "left_wink"):
            wearer.act(wink, 0.7)
            time.sleep(1.0)
        time.sleep(1.8)
        if page.locator("#status").text_content() == "Armed":
            return
    raise AssertionError("the rider could not arm the chair")
