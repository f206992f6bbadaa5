import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_classifier.profile import Profile, load_profile
from emg_common.errors import UserError
from emg_driver.synthetic import perform
from wheelchair_hmi.gestures.decoder import Decoder

DEMO = load_profile("demo")
TEXT = DEMO.to_json()
SIGNAL = perform("rest:1,brow:0.6,left_wink:0.6")


def edited(path, value):
    data = inner = json.loads(TEXT)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    return json.dumps(data)


def paths(node, path=()):
    keys = node if isinstance(node, dict) else [0][: len(node)] if isinstance(node, list) else []
    for key in keys:
        yield (*path, key)
        yield from paths(node[key], (*path, key))


def test_a_saved_profile_reads_back_the_same(tmp_path):
    profile = DEMO.adjusted(sensitivity={"jaw": 2}, bindings={"jaw": "ST"})
    profile.save(tmp_path / "new" / "p")
    again = load_profile(tmp_path / "new" / "p")
    assert (again.sensitivity["jaw"], again.bindings["jaw"]) == (2, "ST")
    assert json.loads(again.to_json()) == json.loads(profile.to_json())
    assert json.loads(TEXT)["format_version"] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_profile_saved_by_an_editor_is_read(tmp_path, encoding):
    (tmp_path / "p").write_text(TEXT, encoding=encoding, newline="\r\n")
    assert load_profile(tmp_path / "p").to_json() == TEXT


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\x80\x04\x95pickle", "not text"),
        (TEXT[:2000].encode(), "damaged"),
        (b"[1, 2]", "not a JSON object"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"format_version": 1, "method": "wheelchair"}', "lacks 'rate_hz'"),
        (edited(["rate_hz"], "fast").encode(), "in rate_hz, expected a number, got text"),
        (edited(["features", "brow", "shape", "calm"], 0).encode(), "features.brow.shape.calm"),
        (edited(["features", "loudest"], [1]).encode(), r"loudest must hold \d numbers"),
        (edited(["features", "eye_network"], None).encode(), "lacks the eye_network"),
        (edited(["features", "sensitivity", "jaw"], 9).encode(), "jaw must be from 0.25 to 4"),
        (edited(["format_version"], 2).encode(), "upgrade emgchair"),
        (edited(["method"], "morse").encode(), "for the morse method"),
        (edited(["network", 0, "biases", 0], float("nan")).encode(), "biases"),
        (edited(["features", "channels"], ["one"]).encode(), "damaged"),
        (edited(["bindings", "brow_double"], "SU").encode(), "always stops"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_profile_is_refused_by_name(tmp_path, content, words):
    (tmp_path / "mine").write_bytes(content)
    with pytest.raises(UserError, match=f"mine.*{words}"):
        load_profile(tmp_path / "mine")


def test_an_endless_file_is_refused_without_being_read_whole():
    with pytest.raises(UserError, match="far too large"):
        load_profile("/dev/zero")


@pytest.mark.parametrize("name", ["absent", "."])
def test_an_unreadable_profile_is_refused(tmp_path, name):
    with pytest.raises(UserError, match="cannot read the profile"):
        load_profile(tmp_path / name)


@settings(max_examples=250)
@given(
    st.sampled_from(list(paths(json.loads(TEXT)))),
    st.sampled_from([None, "x", -1, 0, 0.5, 1, 1e14, 1e308, 10**400, True, [], [[]], {}, ["jaw"]]),
)
def test_any_changed_field_is_refused_or_harmless(path, value):
    try:
        decoder = Decoder(Profile.from_json(edited(path, value)), SIGNAL.rate_hz, SIGNAL.channels)
    except UserError:
        return
    assert len(decoder.push(SIGNAL)) == 55


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"bindings": {"jaw": "FLY"}}, "choose from"),
        ({"bindings": {"nod": "SU"}}, "no gesture 'nod'"),
        ({"sensitivity": {"jaw": float("nan")}}, "from 0.25 to 4"),
    ],
)
def test_a_bad_adjustment_is_refused(change, words):
    with pytest.raises(UserError, match=words):
        DEMO.adjusted(**change)


def test_decoding_imports_neither_torch_nor_scipy():
    code = (
        "import sys, wheelchair_hmi.gestures.decoder; print({'torch', 'scipy'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert result.stdout.strip() == b"set()"
