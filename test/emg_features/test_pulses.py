import numpy as np
import pytest

from emg_classifier.profile import load_profile
from emg_features.pulses import PAPER_SHAPE, PulseFinder

DEMO_SHAPE = load_profile("demo").features.brow.shape


def envelope(*stretches):
    """Join stretches of (height, frames)."""
    return np.concatenate([np.full(frames, float(height)) for height, frames in stretches])


@pytest.mark.parametrize(("shape", "weak"), [(PAPER_SHAPE, 1500), (DEMO_SHAPE, 600)])
@pytest.mark.parametrize("size", [1, 13, 1000])
def test_of_the_three_pulses_of_figure_4_only_the_middle_one_is_a_click(shape, weak, size):
    rest = (100, 100)
    signal = envelope(rest, (weak, 15), rest, (2048, 15), rest, (2048, 90), rest)
    finder = PulseFinder(shape)
    found = [p for n in range(0, len(signal), size) for p in finder.push(signal[n : n + size])]
    assert [(pulse.start, pulse.end) for pulse in found] == [(215, 230)]
    assert found[0].decided == 229 + shape.calm


@pytest.mark.parametrize(
    ("before", "frames", "after", "clicks"),
    [(390, 15, 590, 1), (410, 15, 100, 0), (100, 15, 610, 0), (100, 5, 100, 1), (100, 4, 100, 0)],
)
def test_the_published_limits(before, frames, after, clicks):
    signal = envelope((before, 100), (2048, frames), (after, 100))
    assert len(PulseFinder(PAPER_SHAPE).push(signal)) == clicks


def test_the_default_hears_a_click_on_top_of_a_held_muscle():
    signal = envelope((100, 50), (900, 200), (2048, 20), (900, 200))
    assert [pulse.start for pulse in PulseFinder(DEMO_SHAPE).push(signal)] == [250]
    assert not PulseFinder(PAPER_SHAPE).push(signal)


def test_a_brief_dip_does_not_split_a_pulse():
    signal = envelope((100, 100), (2048, 10), (100, 4), (2048, 10), (100, 100))
    assert [(p.start, p.end) for p in PulseFinder(DEMO_SHAPE).push(signal)] == [(100, 124)]
