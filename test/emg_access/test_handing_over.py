"""The gesture that picks from the menu is still under way when the computer gets the face."""

import pytest

from emg_access.listener import Listener
from emg_driver.synthetic import perform
from testbed.access_kit import guided_profile


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    return guided_profile("morse", tmp_path_factory.mktemp("round"))


def typed(profile, script, handed_over_s, seed, waits):
    block = perform(script, seed)
    listener, at = Listener(profile, block.rate_hz, block.channels), handed_over_s * block.rate_hz
    listener.push(block.cut(0, int(at)))
    listener.restart()
    listener.use("keyboard")
    if waits:
        listener.await_rest()
    return "".join(each.command for each in listener.push(block.cut(int(at), len(block))))


def test_the_rest_of_a_wink_types_nothing_and_the_next_clench_is_heard(profile):
    script = "rest:2,right_wink:0.6,rest:1,jaw:0.6,rest:1.5"
    tries = [(at_s, seed) for at_s in (2.25, 2.3, 2.35, 2.4, 2.45) for seed in (2, 3, 5, 6, 7, 11)]
    assert "et" in {typed(profile, script, *each, waits=False) for each in tries}
    assert {typed(profile, script, *each, waits=True) for each in tries} == {"t"}


def test_a_long_clench_is_waited_out(profile):
    assert typed(profile, "rest:2,jaw:2,rest:0.2,jaw:0.6,rest:2", 2.0, 0, waits=True) == ""
