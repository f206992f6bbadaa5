"""The logic table and the holds, fed with made-up triggers and patterns."""

from dataclasses import fields, replace

import numpy as np
import pytest

from emg_classifier.classifier import Pattern, Patterns
from emg_classifier.profile import load_profile
from emg_driver.quality import Quality
from emg_features import settings
from emg_features.triggers import Trigger
from wheelchair_hmi import intent
from wheelchair_hmi.gestures.interpreter import Interpreter

DEMO = load_profile("demo")
FSCT, FDCT, LECT, RECT, NT = Trigger
NR, EC, RJM = Pattern


def steps(count, trigger=NT, pattern=NR, effort=None, quality=Quality.GOOD):
    effort = (0 if pattern == NR else 4) if effort is None else effort
    return [(trigger, pattern, effort, quality)] * count


def interpret(rows, profile=DEMO, t_s=None):
    triggers, pattern, effort, quality = map(np.array, zip(*rows, strict=True))
    count = len(rows)
    patterns = Patterns(
        channels=("AF7",),
        t_s=0.04 * np.arange(1, count + 1) if t_s is None else t_s,
        triggers=triggers,
        quality=quality[:, None],
        meters=np.zeros((count, 5)),
        effort=np.tile(effort[:, None], 3).astype(float),
        resting=np.zeros((count, 3)),
        pattern=pattern,
        confidence=np.ones(count),
    )
    return Interpreter(profile).push(patterns)


def commands(rows, profile=DEMO):
    return [each.command for each in interpret(rows, profile) if each.command]


# Table I of the paper, but for the stop, which we never drop.
TABLE = {
    FSCT: ("SD", None, None),
    FDCT: ("ST", "ST", "ST"),
    LECT: (None, "TL", None),
    RECT: (None, "TR", None),
    NT: (None, None, "SU"),
}


@pytest.mark.parametrize("pattern", Pattern, ids=lambda p: p.name)
@pytest.mark.parametrize("trigger", Trigger, ids=lambda t: t.name)
def test_each_cell_of_the_table(trigger, pattern):
    rows = steps(10, 0, pattern, effort=4) + steps(1, trigger, pattern, effort=4) + steps(20)
    expected = TABLE[trigger][pattern]
    assert commands(rows) == ([expected] if expected else [])


def test_the_meters_are_in_the_order_that_the_supervisor_expects():
    assert settings.GESTURES == intent.GESTURES


def test_a_turn_lasts_while_the_eye_is_shut_even_when_the_pattern_fades():
    intents = interpret(steps(2, LECT, EC) + steps(200, effort=4) + steps(10))
    assert [each.held for each in intents[:202]] == ["TL"] * 202
    assert not any(each.held for each in intents[204:])
    assert intents[-1].neutral


def test_opening_the_eye_ends_the_turn_and_never_starts_the_other():
    rows = steps(2, LECT, EC) + steps(20, NT, EC) + steps(14, RECT, EC) + steps(20)
    intents = interpret(rows)
    assert commands(rows) == ["TL"]
    assert not any(each.held for each in intents[22:])


@pytest.mark.parametrize("held", [steps(20, NT, RJM), steps(2, LECT, EC) + steps(18, NT, EC)])
def test_a_stop_ends_a_hold_for_good(held):
    pattern = held[-1][1]
    intents = interpret(held + steps(1, FDCT, pattern) + steps(100, NT, pattern))
    assert [each.command for each in intents[20:] if each.command] == ["ST"]
    assert not any(each.held for each in intents[20:])


@pytest.mark.parametrize("quality", [q for q in Quality if q > Quality.HUM], ids=lambda q: q.name)
def test_doubt_blocks_motion_and_never_a_stop(quality):
    assert commands(steps(20, NT, RJM, quality=quality) + steps(20, NT, RJM)) == []
    assert commands(steps(2, LECT, EC, quality=quality) + steps(2, LECT, EC)) == []
    (stop,) = interpret(steps(1, FDCT, quality=quality))
    assert stop.command == "ST"
    assert stop.signal == ("lost" if quality.lost else "doubtful")
    whole = {Quality.SETTLING: "the signal", Quality.MISSING: "the headband's link"}
    assert stop.problem.startswith(whole.get(quality, "AF7 "))


def test_doubt_ends_a_turn():
    rows = steps(5, LECT, EC) + steps(1, NT, EC, quality=Quality.MOVED) + steps(5, NT, EC)
    assert [each.held for each in interpret(rows)] == ["TL"] * 5 + [""] * 6


def test_a_jump_in_time_ends_a_turn():
    intents = interpret(steps(1, LECT, EC) + steps(1, NT, EC), t_s=np.array([1.0, 3.0]))
    assert [each.held for each in intents] == ["TL", ""]


def test_a_turn_that_never_lets_go_ends_after_30_seconds():
    intents = interpret(steps(1, LECT, EC) + steps(1000, effort=4))
    assert sum(each.held == "TL" for each in intents) == pytest.approx(750, abs=2)


def test_a_clench_bound_to_stop_stops_in_doubt_and_during_a_turn():
    profile = DEMO.adjusted(bindings={"jaw": "ST"})
    assert commands(steps(20, NT, RJM, quality=Quality.POOR_CONTACT), profile) == ["ST"]
    assert commands(steps(2, LECT, EC) + steps(20, NT, RJM), profile) == ["TL", "ST"]
    assert "SU" not in interpret(steps(1), profile)[0].available


def test_a_raise_bound_to_a_turn_waits_to_see_that_it_is_no_stop():
    profile = DEMO.adjusted(bindings={"brow": "TL", "left_wink": "none"})
    single = interpret(steps(1, FSCT) + steps(80), profile)
    assert [each.command for each in single if each.command] == ["TL"]
    assert sum(each.held == "TL" for each in single) == pytest.approx(20, abs=1)
    assert commands(steps(1, FSCT) + steps(20) + steps(1, FDCT) + steps(80), profile) == ["ST"]
    assert commands(steps(2, LECT, EC) + steps(20), profile) == []


def test_no_steps_give_no_intents():
    nothing = dict.fromkeys((each.name for each in fields(Patterns)), np.empty(0))
    assert Interpreter(DEMO).push(Patterns(**nothing)) == []


def test_a_raise_bound_to_motion_gives_nothing_on_a_doubtful_signal():
    profile = DEMO.adjusted(bindings={"brow": "TL"})
    for quality, expected in ((Quality.GOOD, ["TL"]), (Quality.POOR_CONTACT, [])):
        assert commands(steps(5) + steps(1, FSCT, quality=quality) + steps(60), profile) == expected


QUICK = replace(DEMO, features=replace(DEMO.features, wink_directions=np.zeros((2, 4))))


def test_a_quick_wink_is_one_step_that_a_stop_or_doubt_cuts_short():
    wink = steps(1, LECT, EC, effort=0)
    assert sum(each.held == "TL" for each in interpret(wink + steps(40), QUICK)) == 17
    for upset in (steps(1, FDCT), steps(1, quality=Quality.MOVED)):
        assert sum(each.held == "TL" for each in interpret(wink + upset + steps(40), QUICK)) == 1
    assert commands(steps(1, LECT, EC, quality=Quality.MOVED), QUICK) == []
    assert commands(steps(20, NT, RJM) + steps(1, LECT, EC), QUICK) == ["SU"]


def test_a_quick_wink_may_be_the_stop():
    profile = QUICK.adjusted(bindings={"left_wink": "ST"})
    intents = interpret(steps(20, NT, RJM) + steps(1, LECT, EC) + steps(5, NT, RJM), profile)
    assert [(each.command, each.held) for each in intents[20:22]] == [("ST", ""), ("", "")]


@pytest.mark.parametrize(
    ("efforts", "clench"),
    [([6, 6, 5, 4, 3, 2.5, 2.2, 2, 2, 2], False), ([6, 6, 5, 4.5, 4, 4, 4, 4, 4, 4], True)],
)
def test_for_a_rider_who_never_chews_a_clench_must_level_off_high(efforts, clench):
    rows = [row for effort in efforts for row in steps(1, NT, RJM, effort)]
    profile = replace(DEMO, chews=False)
    assert commands(rows, profile) == ["SU"] * clench
    assert commands(rows, DEMO) == ["SU"]
    assert commands(rows, profile.adjusted(bindings={"jaw": "ST"})) == ["ST"]


@pytest.mark.parametrize(("chews", "waits"), [(True, 10), (False, 2)])
def test_only_a_rider_who_chews_is_waited_for_after_a_short_clench(chews, waits):
    intents = interpret(steps(10, NT, RJM) + steps(20), replace(DEMO, chews=chews))
    assert sum(bool(each.held) for each in intents[10:]) == waits
