"""A chair keeps its speed only while its rider's stop would be heard."""

from dataclasses import replace

import numpy as np
import pytest

from emg_classifier.profile import load_profile
from emg_driver.synthetic import perform
from testbed.real_rides import decode
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.supervision.supervisor import Supervisor

DEMO = load_profile("demo")
PROFILES = {
    "brow_double": DEMO,
    "right_wink": replace(DEMO.adjusted(bindings={"right_wink": "ST"}), unproven=("brow_double",)),
}
NOISE_FROM_S, STOP_S = 9.0, 12.0


def speeds_mps(stop, spoil, script="{stop}:1.2"):
    """Return the speed as the signal is spoiled, and two seconds after the stop."""
    block = perform(
        "rest:3," + "jaw:0.8,rest:1.2," * 3 + f"rest:3,{script},rest:1".format(stop=stop), 0, 1
    )
    t_s = np.arange(len(block))[:, None] / block.rate_hz
    samples = block.samples - block.samples.mean(axis=0)
    samples = spoil(samples, np.clip(2 * (t_s - NOISE_FROM_S), 0, 1), t_s)
    supervisor, found = Supervisor(Settings()), {}
    for intent in decode(PROFILES[stop], [replace(block, samples=samples)]):
        supervisor.on_intent(intent, intent.t_s)
        if intent.t_s < 3:
            supervisor.arm(intent.t_s)
        found[round(intent.t_s, 2)] = supervisor.tick(intent.t_s).linear_mps
    return found[NOISE_FROM_S], found[STOP_S + 2]


def noise(size_uv, channels):
    hiss = lambda shape: np.random.default_rng(0).normal(0, size_uv, shape) * channels  # noqa: E731
    return lambda samples, share, _: samples + share * hiss(samples.shape)


@pytest.mark.parametrize("stop", PROFILES)
@pytest.mark.parametrize("channels", [(0, 1, 1, 0), (0, 0, 1, 0), (1, 1, 1, 1), (1, 0, 0, 1)])
@pytest.mark.parametrize("size_uv", [0, 15, 40, 60, 80, 130, 170])
def test_in_any_noise_the_stop_is_heard_or_the_kept_speed_ends(stop, channels, size_uv):
    assert speeds_mps(stop, noise(size_uv, channels)) == (0.6, 0)


@pytest.mark.parametrize("stop", PROFILES)
@pytest.mark.parametrize("hum_uv", [1100, 1500, 2500])
def test_so_too_in_hum_that_clips(stop, hum_uv):
    def hum(samples, share, t_s):
        return (samples + share * hum_uv * np.sin(2 * np.pi * 50 * t_s)).clip(-1000, 1000)

    assert speeds_mps(stop, hum) == (0.6, 0)


@pytest.mark.parametrize(
    ("stop", "size_uv", "script"),
    [
        ("brow_double", 30, "rest:1.2"),
        ("brow_double", 0, "jaw:2"),
        ("right_wink", 2, "left_wink:1.5"),
    ],
)
def test_neither_noise_that_hides_no_stop_nor_the_rider_s_own_gestures_end_it(
    stop, size_uv, script
):
    assert speeds_mps(stop, noise(size_uv, (0, 1, 1, 0)), script) == (0.6, 0.6)


def test_a_rider_whose_stop_is_to_let_go_is_not_judged_by_their_brows():
    block = perform("rest:4", 0, 1)
    noisy = [replace(block, samples=noise(80, (0, 1, 1, 0))(block.samples, 1, 0))]
    assert "for a stop to be heard" in decode(DEMO, noisy)[-1].problem
    assert decode(replace(DEMO, unproven=("brow_double",)), noisy)[-1].signal == "good"
