import json
from itertools import pairwise

import pytest

from emg_access.listener import Listener, listen_to
from emg_access.method import METHODS
from emg_access.profile import PRESETS, load_access_profile
from emg_common.errors import UserError
from testbed.access_kit import RATE_HZ, act, commands, profile_for

SCRIPT = "rest:1.5,jaw:0.5,rest:1.5,jaw:1.2,rest:1.5"


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("method", METHODS)
def test_a_saved_profile_decides_the_same_for_any_block_size(method, preset, tmp_path):
    profile_for(method, preset).save(tmp_path / "p.json")
    signal = act(SCRIPT)
    whole = commands(listen_to(profile_for(method, preset), signal))
    listener = Listener(load_access_profile(tmp_path / "p.json"), RATE_HZ, signal.channels)
    cuts = [0, 1, 2, 2, *range(9, len(signal), 37), len(signal)]
    pieces = [r for a, b in pairwise(cuts) for r in listener.push(signal.cut(a, b))]
    assert whole
    assert commands(pieces + listener.finish()) == whole


@pytest.mark.parametrize("method", METHODS)
def test_a_damaged_profile_is_named(method, tmp_path):
    good = json.loads(profile_for(method).to_json())
    damaged = [good | {"channels": [*good["channels"], "extra"]}, good | {"model": []}]
    for name in good["model"]:
        damaged += [good | {"model": good["model"] | {name: bad}} for bad in (None, [[1], 2])]
    for data in damaged:
        (tmp_path / "p.json").write_text(json.dumps(data))
        with pytest.raises(UserError, match="is damaged"):
            load_access_profile(tmp_path / "p.json")


def test_another_montage_is_refused():
    profile = profile_for("switch")
    with pytest.raises(UserError, match="another montage"):
        Listener(profile, RATE_HZ, ("other",))
    with pytest.raises(UserError, match="256 Hz"):
        Listener(profile, 500, profile.channels)
