"""Real people: calibrated on each set's `calibrate`, and scored on the rest."""

from dataclasses import replace

import pytest

from emg_classifier.calibrating.calibration import calibrate, calibrate_clips
from emg_classifier.calibrating.conditioned_clips import read_clips
from emg_classifier.profile import load_profile
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.clips import find_clips
from emgchair.evaluation.decoding import decode_file
from emgchair.evaluation.scoring import score_folder
from testbed.real_rides import sit


def score(folder, profile):
    return score_folder(folder, profile, ReadOptions()).to_dict()


@pytest.fixture(scope="module")
def muse(muse_profile):
    return load_profile(muse_profile)


def test_the_muse_rider_is_heard_on_a_later_sitting(data, muse):
    found = score(data / "muse/test", muse)
    # Training rounds differently on other processors, which can move a clip or two.
    assert found["correct"] >= 76
    assert found["clips_with_wrong_command"] == 0
    assert found["delay_s"]["jaw"]["median"] <= 0.6
    assert max(found["delay_s"][wink]["median"] for wink in ("left_wink", "right_wink")) <= 0.45


def test_the_muse_riders_holds_last_and_their_clipping_is_no_lost_signal(data, muse):
    unbroken = 0
    for path in [*data.glob("muse/test/jaw/*.csv"), *data.glob("muse/test/*_wink/*.csv")]:
        intents = list(decode_file(path, muse, ReadOptions()))
        assert all(intent.signal != "lost" for intent in intents)
        unbroken += bool(intents[-1].held)
    assert unbroken >= 52


def test_other_peoples_everyday_faces_seldom_move_the_chair(data, muse):
    paths = sorted(data.glob("muse-everyday/*.gz"))
    commands = sum(bool(i.command) for p in paths for i in decode_file(p, muse, ReadOptions()))
    assert len(paths) == 33
    assert commands <= 13  # in 2.2 hours


def test_winks_are_told_from_looks_blinks_and_frowns_in_the_lab(data):
    table = score(data / "eog-lab/test", calibrate(data / "eog-lab/calibrate")[0])["confusion"]
    assert table.pop("left_wink")["TL"] + table.pop("right_wink")["TR"] >= 9
    assert sum(row["none"] for row in table.values()) == 20


def test_brow_raises_are_told_from_smiles_and_hard_blinks(data):
    profile, _ = calibrate(data / "epoc/calibrate")
    table = score(data / "epoc/test", profile)["confusion"]
    assert table.pop("brow")["SD"] >= 18
    assert sum(row["none"] for row in table.values()) >= 114
    intents = decode_file(data / "formats/emotivpro-brow-raises.csv", profile, ReadOptions())
    assert [intent.command for intent in intents if intent.command] in (["SD"] * 7, ["SD"] * 8)


def all_but_winks(folder, profile):
    """Yield the intents of the clips one after another, as of a person who only blinks."""
    paths = [
        path for label, each in find_clips(folder).items() if "wink" not in label for path in each
    ]
    intents = (intent for path in paths for intent in decode_file(path, profile, ReadOptions()))
    return (replace(intent, t_s=0.04 * step) for step, intent in enumerate(intents))


def test_quick_winks_are_heard_and_blinks_are_not(data):
    heard = winks = fired = 0
    for person in sorted((data / "insight").iterdir()):
        profile, _ = calibrate(person / "calibrate")
        table = score(person / "test", profile)["confusion"]
        assert not sit(all_but_winks(person / "test", profile), kept_armed=False).armings
        left, right = table.pop("left_wink"), table.pop("right_wink")
        heard, winks = (
            heard + left["TL"] + right["TR"],
            winks + sum([*left.values(), *right.values()]),
        )
        fired += sum(sum(row.values()) - row["none"] for row in table.values())
    assert heard >= 0.8 * winks
    assert fired <= 2


def test_bites_that_calibration_never_saw_are_no_clenches(data):
    clips = read_clips(data / "muse-bites/calibrate", ReadOptions(), lambda _: None)
    profile, _ = calibrate_clips([clip for clip in clips if clip.label != "bite"])
    table = score(data / "muse-bites/test", profile)["confusion"]
    assert (table["jaw"]["SU"], table["brow"]["SD"]) == (10, 10)
    assert table["bite"]["none"] >= 9
