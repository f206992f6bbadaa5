"""Each feature against a calculation in plain Python, straight from its definition."""

import cmath
import math
from itertools import accumulate, pairwise

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from emg_features.steady import STEADY_FEATURES, steady_features


def by_definition(x, rate_hz):
    n, mean = len(x), sum(x) / len(x)
    power = {
        k * rate_hz / n: abs(sum(v * cmath.exp(-2j * math.pi * k * i / n) for i, v in enumerate(x)))
        ** 2
        for k in range(1, n // 2 + 1)
    }
    total = sum(power.values())
    low = sum(p for hertz, p in power.items() if hertz <= rate_hz / 8)
    triples = zip(x, x[1:], x[2:], strict=False)
    below = dict(zip(power, accumulate(power.values()), strict=True))
    return {
        "MAV": sum(map(abs, x)) / n,
        "RMS": math.sqrt(sum(v * v for v in x) / n),
        "WL": sum(abs(b - a) for a, b in pairwise(x)),
        "ZC": sum((a > mean) != (b > mean) for a, b in pairwise(x)),
        "SSC": sum(b > max(a, c) or b < min(a, c) for a, b, c in triples),
        "FMN": sum(hertz * p for hertz, p in power.items()) / total,
        "FMD": min(hertz for hertz, share in below.items() if share >= total / 2),
        "FR": low / (total - low),
    }


@pytest.mark.parametrize(("length", "rate_hz", "offset"), [(40, 100, 500), (101, 250, 0)])
def test_each_feature_matches_its_definition(length, rate_hz, offset):
    segments = np.random.default_rng(1).normal(offset, 80, (3, 2, length))
    features = steady_features(segments, rate_hz)
    for index in np.ndindex(3, 2):
        ours = dict(zip(STEADY_FEATURES, features[index], strict=True))
        assert ours == pytest.approx(by_definition(segments[index].tolist(), rate_hz))


def test_a_sine_gives_its_known_values():
    wave = 3 * np.sin(2 * np.pi * 50 * np.arange(400) / 1000 + 0.1)
    ours = dict(zip(STEADY_FEATURES, steady_features(wave, 1000), strict=True))
    assert ours["RMS"] == pytest.approx(3 / math.sqrt(2))
    assert ours["MAV"] == pytest.approx(6 / math.pi, rel=0.01)
    assert (ours["ZC"], ours["SSC"], ours["FMD"]) == (39, 40, 50)
    assert ours["FMN"] == pytest.approx(50)


@pytest.mark.parametrize("level", [0, 2048])
def test_a_constant_segment_gives_finite_features(level):
    features = steady_features(np.full(40, float(level)), 100)
    assert features[:5].tolist() == [level, level, 0, 0, 0]
    assert np.isfinite(features).all()


@pytest.mark.parametrize("length", [3, 40, 41, 400])
def test_a_lone_segment_gives_what_it_gives_in_a_batch(length):
    segments = np.random.default_rng(length).normal(5, 20, (50, length))
    segments[0], segments[1] = 7, (-1.0) ** np.arange(length)
    alone = np.array([steady_features(segment, 1000) for segment in segments])
    assert np.allclose(alone, steady_features(segments, 1000), rtol=1e-9)


def test_no_segment_is_touched_by_its_neighbour_in_a_batch():
    segments = np.random.default_rng(0).normal(0, 20, (3, 40))
    expected = steady_features(segments[1], 100)
    segments[0], segments[2] = np.nan, -1e9
    assert np.allclose(steady_features(segments, 100)[1], expected, rtol=1e-9)
    assert steady_features(segments[:0], 100).shape == (0, len(STEADY_FEATURES))


@pytest.mark.parametrize("dtype", [np.int16, np.float32, np.float64])
def test_many_overlapping_windows_are_right_and_the_samples_are_not_written_to(dtype):
    signal = np.random.default_rng(2).integers(-900, 900, 4000).astype(dtype)
    windows = sliding_window_view(signal.copy(), 40)
    alone = [steady_features(window.astype(float), 100) for window in windows]
    assert np.allclose(steady_features(windows, 100), alone, rtol=1e-9)
    few = windows[:5].copy()
    steady_features(few, 100)
    assert np.array_equal(few, sliding_window_view(signal, 40)[:5])
