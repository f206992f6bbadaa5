import pytest

from testbed.supervisor_rig import NO_BROW, Rig, armed
from testbed.supervisor_troubles import FAULTS, PASSING, freeze, go_silent, lose, stall


@pytest.mark.parametrize("name", PASSING)
def test_passing_trouble_stops_it_armed_and_only_a_new_gesture_moves_it(name):
    reason, inject = PASSING[name]
    rig = Rig().speeding()
    rig.hold("TL")
    inject(rig)
    rig.tick()
    assert (rig.state.armed, rig.state.paused, rig.velocity) == (True, True, (0, 0))
    assert (rig.state.pause_reason, rig.state.speed_mps) == (reason, 0)

    stopped = len(rig.states)
    rig.wait(0.4)
    assert rig.state.paused
    rig.wait(2)
    assert (rig.state.armed, rig.state.paused, rig.state.pause_count) == (True, False, 1)
    assert not rig.moved_since(stopped)
    rig.give("SU")
    assert rig.velocity == (0.2, 0)


@pytest.mark.parametrize("name", PASSING)
def test_with_a_limit_of_zero_every_pause_is_a_disarm(name):
    reason, inject = PASSING[name]
    rig = Rig(pause_limit_s=0).speeding()
    inject(rig)
    rig.tick()
    assert (rig.state.armed, rig.state.reason, rig.velocity) == (False, reason, (0, 0))
    assert not any(state.paused for state in rig.states)


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_in_a_pause_still_disarms(name):
    reason, inject = FAULTS[name]
    rig = Rig().speeding()
    lose(0.04)(rig)
    inject(rig)
    rig.tick()
    assert (rig.state.armed, rig.state.paused, rig.state.reason) == (False, False, reason)


@pytest.mark.parametrize(
    "trouble", [go_silent("signal", 0.08), stall(0.12), go_silent("scan", 0.16)]
)
def test_it_rides_through_what_is_too_short_to_hide_a_stop(trouble):
    rig = Rig().speeding()
    for _ in range(10):
        trouble(rig)
        rig.wait(1)
    assert (rig.state.pause_count, rig.velocity) == (0, (0.6, 0))


def test_it_rides_through_packets_that_are_lost_with_no_mark():
    rig = Rig().speeding()
    for _ in range(9):
        go_silent("signal", 0.12)(rig)
        rig.t_s -= 0.12
        rig.wait(1.6)
    assert (rig.state.pause_count, rig.velocity) == (0, (0.6, 0))


def test_a_gap_pauses_it_even_where_the_time_out_is_long():
    rig = Rig(signal_timeout_s=1.0).speeding()
    go_silent("signal", 0.4)(rig)
    rig.step()
    assert (rig.state.pause_detail, rig.velocity) == (
        "the headband's link lost 0.4 s of signal",
        (0, 0),
    )


@pytest.mark.parametrize("begins", ["before", "during", "as it ends"])
def test_a_gesture_that_began_before_the_pause_ended_counts_for_nothing(begins):
    rig = armed(NO_BROW)
    if begins == "before":
        rig.hold("SU")
    rig.step(signal="lost", held="SU" * (begins == "before"))
    stopped = len(rig.states)
    if begins != "before":
        rig.wait(0.2 if begins == "during" else 0.48)
        rig.step(command="SU", held="SU")
    rig.wait(5, held="SU", neutral=False)
    assert rig.state.paused
    rig.wait(1)
    assert (rig.state.armed, rig.state.paused) == (True, False)
    assert not rig.moved_since(stopped)


def test_the_pause_lasts_until_the_signal_has_been_good_for_a_while():
    rig = armed()
    lose(0.2)(rig)
    rig.wait(2, signal="doubtful", problem="AF8 is settling")
    rig.wait(0.4)
    assert rig.state.pause_detail == "AF7 is flat"
    rig.wait(0.2)
    assert not rig.state.paused


@pytest.mark.parametrize(("every_s", "disarms"), [(0.3, True), (1, True), (7, True), (10, False)])
def test_pauses_that_keep_coming_disarm_it(every_s, disarms):
    rig = armed(idle_timeout_s=600)
    for _ in range(12):
        lose(0.04)(rig)
        rig.wait(every_s)
    assert rig.state.armed != disarms
    if disarms:  # and it starts afresh when it is armed again
        rig.wait(1)
        assert rig.arm() == ""
        lose(0.04)(rig)
        assert rig.state.paused


def test_a_brief_trouble_late_in_a_pause_does_not_disarm():
    rig = armed()
    lose(0.04)(rig)
    rig.wait(4, neutral=False)
    lose(0.04)(rig)
    assert (rig.state.paused, rig.state.pause_count) == (True, 1)


def test_the_rider_can_disarm_in_a_pause():
    rig = armed()
    rig.step(signal="lost", command="ST")
    assert (rig.state.paused, rig.state.last_command) == (True, "ST")
    rig.step(signal="lost", command="ST")
    assert (rig.state.armed, rig.state.reason) == (False, "rider")

    rig = armed(("SU", "ARM"))
    lose(0.04)(rig)
    rig.step(command="ARM")
    assert (rig.state.armed, rig.state.reason) == (False, "rider")


def test_a_rider_who_was_reversing_does_not_go_forward_after_a_pause():
    rig = armed()
    rig.give("reverse", "SU")
    lose(0.2)(rig)
    rig.wait(1)
    rig.give("SU")
    assert rig.state.linear_mps < 0


def test_a_base_that_died_while_the_computer_was_held_up_still_disarms():
    rig = Rig(sensor_timeout_s=1.0).speeding()
    rig.silent.add("base")
    freeze(1.2)(rig)
    rig.wait(0.9)
    assert rig.state.paused
    rig.wait(0.2)
    assert (rig.state.armed, rig.state.reason) == (False, "base_quiet")


def test_passing_trouble_leaves_a_disarmed_chair_as_it_was():
    rig = Rig()
    lose(0.2)(rig)
    assert (rig.state.reason, rig.state.paused, rig.arm()) == ("start", False, "AF7 is flat")
