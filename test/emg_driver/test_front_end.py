import numpy as np
import pytest
from scipy import signal

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.filter_bank import FilterBank, butterworth, notch
from emg_driver.front_end import FrontEnd, filter_design
from emg_driver.quality import Quality

RATES_HZ = (128, 250, 256.03, 1000, 10_000)


def condition(samples, rate_hz, first_index=0):
    samples = samples.reshape(len(samples), -1)
    channels = tuple(f"ch{n}" for n in range(samples.shape[1]))
    return FrontEnd(rate_hz, channels).push(Block(rate_hz, channels, first_index, samples))


def sine(hertz, rate_hz, seconds=4, amplitude=100):
    return amplitude * np.sin(2 * np.pi * hertz * np.arange(int(seconds * rate_hz)) / rate_hz)


def noise(count, channels=1):
    return np.random.default_rng(0).normal(0, 5, (count, channels))


def as_sos(cascade):
    return np.array([(b0, b1, b2, 1, a1, a2) for b0, b1, b2, a1, a2 in cascade])


@pytest.mark.parametrize("high", [False, True])
@pytest.mark.parametrize("order", [2, 4])
def test_butterworth_is_scipys(order, high):
    theirs = signal.butter(order, 30, "high" if high else "low", fs=256, output="sos")
    ours = as_sos(butterworth(order, 30, 256, high=high))
    assert signal.sosfreqz(ours)[1] == pytest.approx(signal.sosfreqz(theirs)[1], abs=1e-9)


def test_notch_is_scipys():
    assert as_sos([notch(50, 5, 256)])[0] == pytest.approx(np.r_[signal.iirnotch(50, 10, 256)])


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_the_filter_bank_gives_what_sosfilt_gives(rate_hz):
    shared, branches = filter_design(rate_hz)
    samples = noise(3001, 2)
    ours = FilterBank(shared, branches, 2).push(samples)
    for n, branch in enumerate(branches):
        theirs = signal.sosfilt(as_sos(shared + branch), samples, axis=0)
        np.testing.assert_allclose(ours[:, n], theirs, atol=1e-7)


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_each_channel_takes_its_own_band_at_100_hz(rate_hz):
    frames = condition(np.stack([sine(f, rate_hz) for f in (1, 12, 28, 50, 60)], 1), rate_hz)
    assert len(frames) in (399, 400)
    envelope_uv = frames.envelope[200:].mean(axis=0) / 8
    eog_uv, eeg_uv = frames.eog[200:].std(axis=0), frames.eeg[200:].std(axis=0)
    assert envelope_uv[2] > 50
    assert envelope_uv[[0, 3, 4]].max() < 0.5
    assert eog_uv[0] == pytest.approx(70, abs=5)
    assert eog_uv[1:].max() < 6
    assert eeg_uv[:2] == pytest.approx(68, abs=5)
    assert eeg_uv[3:].max() < 1


def test_the_envelope_is_clipped_to_2048():
    assert condition(sine(80, 1000, amplitude=5000), 1000).envelope.max() == 2048


def test_an_electrode_offset_changes_nothing():
    plain, offset = condition(noise(500), 250), condition(noise(500) + 50_000, 250)
    np.testing.assert_allclose(offset.envelope, plain.envelope, atol=1e-6)


@pytest.mark.parametrize("rate_hz", [100, 20_000])
def test_a_rate_out_of_range_is_refused(rate_hz):
    with pytest.raises(UserError, match="128 to 10000"):
        FrontEnd(rate_hz, ("a",))


@pytest.mark.parametrize("size", [1, 7, 100])
def test_frames_are_the_same_to_the_bit_for_any_block_size(size):
    samples = noise(700, 2)
    samples[200:300, 0], samples[400:410, 1], samples[:3, 1] = 1000, np.nan, np.nan
    whole, front_end = Block(256, ("a", "b"), 5, samples), FrontEnd(256, ("a", "b"))
    parts = [front_end.push(whole.cut(n, n + size)) for n in range(0, 700, size)]
    expected = FrontEnd(256, ("a", "b")).push(whole)
    for name in ("envelope", "eog", "eeg", "low_power", "high_power", "quality"):
        joined = np.concatenate([getattr(part, name) for part in parts])
        np.testing.assert_array_equal(joined, getattr(expected, name))


def test_a_gap_moves_the_frame_number_and_restarts_the_filters():
    front_end = FrontEnd(500, ("a",))
    front_end.push(Block(500, ("a",), 0, noise(500)))
    after = front_end.push(Block(500, ("a",), 1000, noise(500) + 3000))
    assert after.first_index == 200
    assert after.quality[0, 0] == Quality.SETTLING
    assert abs(after.eog).max() < 20


@pytest.mark.parametrize(
    ("value", "code"),
    [
        (0, Quality.FLAT),
        (1000, Quality.RAILED),
        (-187_500, Quality.RAILED),
        (np.nan, Quality.MISSING),
        (np.inf, Quality.MISSING),
        (1e300, Quality.MISSING),
    ],
)
def test_a_lost_electrode_is_soon_named_and_recovers(value, code):
    samples = noise(1024, 2)
    samples[256:512, 0] = value
    frames = condition(samples, 256)
    assert (frames.quality[115 if code == Quality.MISSING else 112 : 199, 0] == code).all()
    assert not frames.quality[350:].any()
    assert not frames.quality[10:, 1].any()
    assert np.isfinite(frames.envelope).all()


@pytest.mark.parametrize(("clipped_s", "railed"), [(0.2, False), (0.5, True)])
def test_a_gesture_may_sweep_into_the_rail_for_a_moment(clipped_s, railed):
    t_s = np.arange(768) / 256
    swing = np.interp(t_s, [1, 1.1, 1.1 + clipped_s, 1.3 + clipped_s], [0, 1050, 1050, 0])
    quality = condition(np.minimum(swing + noise(768)[:, 0], 1000), 256).quality
    assert (quality == Quality.RAILED).any() == railed


@pytest.mark.parametrize("unit", [1e-3, 1, 100])
def test_quality_is_the_same_in_any_unit(unit):
    samples = noise(2000, 5) * [1, 200, 1, 1, 1]
    samples[:, 2] += sine(50, 500)
    samples[1900:, 3:] = [0, 1000]
    expected = [Quality.GOOD, Quality.POOR_CONTACT, Quality.HUM, Quality.FLAT, Quality.RAILED]
    assert condition(samples * unit, 500).quality[-1].tolist() == expected


@pytest.mark.parametrize("rate_hz", [256, 500, 2000])
@pytest.mark.parametrize(("hum_uv", "offset_uv"), [(900, 0), (1200, 0), (1800, 0), (900, 500)])
def test_hum_that_clips_is_no_good_signal(rate_hz, hum_uv, offset_uv):
    hum = sine(50.02, rate_hz, amplitude=hum_uv)
    quality = condition(
        (hum + noise(len(hum))[:, 0] + offset_uv).clip(-1000, 1000), rate_hz
    ).quality
    assert set(quality[150:, 0]) == {Quality.RAILED if hum_uv + offset_uv > 1000 else Quality.HUM}


@pytest.mark.parametrize("steps", [2, 10, 40])
def test_hum_on_a_coarse_converter_is_not_taken_for_clipping(steps):
    hum = sine(50, 500, amplitude=steps)
    assert (
        condition((hum + noise(len(hum))[:, 0] / 20).round(), 500).quality[10:].max() <= Quality.HUM
    )
