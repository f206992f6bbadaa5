import numpy as np
import pytest

from emg_access.morse_code.model import CURSOR_CODES, TEXT_CODES
from emg_access.profile import PRESETS
from testbed.access_kit import heard, keyed


@pytest.mark.parametrize("preset", PRESETS)
def test_the_seven_cursor_codes(preset):
    script = "rest:1," + keyed(*CURSOR_CODES.values(), pause_units=9)
    assert heard("morse", script, preset) == list(CURSOR_CODES)


def test_every_character_and_the_way_back_to_the_cursor():
    assert (TEXT_CODES["1"], TEXT_CODES["7"], TEXT_CODES["0"]) == (".----", "--...", "-----")
    assert (TEXT_CODES["q"], TEXT_CODES["z"]) == ("--.-", "--..")
    hold = "jaw:2,rest:1"
    script = f"rest:1,{hold},{keyed(*TEXT_CODES.values())},jaw:5,rest:1,{hold},{keyed('..')}"
    assert heard("morse", script) == ["text", *TEXT_CODES, "cursor", "up"]


def test_timing_follows_a_person_who_slows_down():
    units_s = np.linspace(0.15, 0.32, 14)
    assert heard("morse", f"rest:1,{keyed('.-', unit_s=units_s[-1])}") != ["left"]
    script = ",".join(keyed(".-", unit_s=unit_s) for unit_s in units_s)
    assert heard("morse", f"rest:1,{script}") == ["left"] * len(units_s)
