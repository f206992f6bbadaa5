"""Loss or lateness, by a sender's stamps. Packets are a Muse's, polled every 20 ms."""

import numpy as np
import pytest

from emg_driver.sources.frame_clock import FrameClock, Frames
from emg_driver.sources.lateness import Lateness, Shortfall

PACKET_S = 12 / 256
TAKEN_S = 1000 + PACKET_S * np.arange(12_000)


def judged(sent_s, stamps_s, shared=True, stamps_show_loss=False):
    """Return the lateness found at each arrival."""
    lateness = Lateness()
    lateness.stamps_show_loss = stamps_show_loss
    polled_s = np.ceil(np.maximum.accumulate(sent_s) / 0.0203) * 0.0203
    newest = np.r_[np.diff(polled_s) > 0, True]
    pairs = zip(stamps_s[newest], polled_s[newest], strict=True)
    return np.array(
        [lateness.late_s(stamp_s, (now_s, now_s + 1.7e9), shared) for stamp_s, now_s in pairs]
    )


@pytest.mark.parametrize("jitter_s", [0, 0.03])
@pytest.mark.parametrize("run", [1, 3, 8])
def test_packets_lost_by_a_sender_that_stamps_by_counting_are_not_lateness(run, jitter_s):
    rng = np.random.default_rng(0)
    sent_s = TAKEN_S[np.arange(len(TAKEN_S)) % (33 * run) < 32 * run]
    sent_s = sent_s + rng.uniform(0, jitter_s, len(sent_s))
    assert np.quantile(judged(sent_s, TAKEN_S[: len(sent_s)]), 0.999) < 0.2


@pytest.mark.parametrize("offset_s", [0, 1.7e9, -1e6])
@pytest.mark.parametrize("share", [0.002, 0.025, 0.05])
def test_a_creep_is_lateness_on_any_clock(share, offset_s):
    behind_s = share * (TAKEN_S - TAKEN_S[0])
    late_s = judged(TAKEN_S + behind_s, TAKEN_S + offset_s)
    assert late_s[-1] == pytest.approx(behind_s[-1], rel=0.15)


def test_stalls_and_jitter_do_not_hide_a_creep():
    behind_s = 0.01 * (TAKEN_S - TAKEN_S[0])
    stalls_s = 0.14 * (np.arange(len(TAKEN_S)) % 60 == 30)
    stalls_s += np.random.default_rng(0).uniform(0, 0.03, len(TAKEN_S))
    assert judged(TAKEN_S + behind_s + stalls_s, TAKEN_S)[-1] > 0.5 * behind_s[-1]


@pytest.mark.parametrize(("step_s", "honest"), [(0.6, False), (2, False), (0.3, True)])
def test_a_sender_that_hangs_and_stays_behind_is_late_until_it_catches_up(step_s, honest):
    behind_s = step_s * (abs(np.arange(1000) - 500) < 200)
    late_s = judged(TAKEN_S[:1000] + behind_s, TAKEN_S[:1000], stamps_show_loss=honest)
    assert late_s[310:640] == pytest.approx(step_s, abs=0.05)
    assert late_s[-100:].max() < 0.05


@pytest.mark.parametrize(("shared", "late_s"), [(True, 1.5), (False, 0)])
def test_only_this_computers_clock_shows_a_stream_late_from_its_start(shared, late_s):
    assert judged(TAKEN_S[:50] + 2, TAKEN_S[:50], shared)[-1] == pytest.approx(late_s, abs=0.05)


def test_neither_a_slow_crystal_nor_stamps_that_ran_ahead_are_lateness():
    assert judged(TAKEN_S * 1.0001, TAKEN_S + 0.1).max() < 0.05
    assert judged(TAKEN_S, TAKEN_S + np.interp(TAKEN_S, [1010, 1011, 1100], [0, 1, 0])).max() < 0.05
    assert Lateness().late_s(np.nan, (1.0,), True) == 0


@pytest.mark.parametrize(("stamped_late_s", "lost"), [(0, 512), (2, 0)])
def test_frames_that_their_stamps_show_late_are_not_counted_lost(stamped_late_s, lost):
    clock, skipped = FrameClock(256, 1), 0
    for number, taken_s in enumerate(TAKEN_S[:100]):
        packet, after = Frames.unbroken(np.zeros((12, 1))), number >= 50
        placed = clock.push(packet, taken_s + 2 * after, stamped_late_s * after)
        skipped += sum(frames.skips.sum() for frames in placed)
    assert skipped == lost


def counted(sent_s):
    """Return the lateness found at each packet of a sender that stamps them as it sends them."""
    shortfall = Shortfall(256)
    return np.array([shortfall.late_s(12, now_s) for now_s in np.maximum.accumulate(sent_s)])


@pytest.mark.parametrize("pace", [0.995, 0.975, 0.93, 0.85])
def test_a_stream_with_no_stamps_is_late_before_it_is_half_a_second_behind(pace):
    sent_s = TAKEN_S / pace + np.random.default_rng(0).uniform(0, 0.015, len(TAKEN_S))
    behind_s = (TAKEN_S - TAKEN_S[0]) * (1 / pace - 1)
    assert behind_s[counted(sent_s) < 0.2].max() < 0.5


def test_nor_does_a_creep_that_is_steep_pass_for_one_loss_after_another():
    behind_s = TAKEN_S - TAKEN_S[0]
    assert behind_s[judged(TAKEN_S + behind_s, TAKEN_S)[: len(behind_s)] < 0.2].max() < 1


@pytest.mark.parametrize(("pace", "lost"), [(0.9985, 0), (1.004, 0), (1, 0.03)])
def test_a_real_amplifiers_rate_and_its_lost_packets_are_no_shortfall(pace, lost):
    rng = np.random.default_rng(0)
    sent_s = TAKEN_S[rng.random(len(TAKEN_S)) >= lost] / pace
    assert counted(sent_s + rng.uniform(0, 0.015, len(sent_s))).max() < 0.2
