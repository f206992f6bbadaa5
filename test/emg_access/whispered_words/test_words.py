from dataclasses import replace

from emg_access.listener import listen_to
from testbed.access_kit import act, commands, heard, profile_for


def test_words_are_found_in_a_stream_and_rejected_when_unsure():
    script = "rest:3,brow,rest:3,brow,rest:3"
    assert heard("words", script) == ["brow", "brow"]
    profile = profile_for("words")
    strict = replace(profile, model=replace(profile.model, least_confidence=1.0))
    assert not commands(listen_to(strict, act(script)))
