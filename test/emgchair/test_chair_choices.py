"""Which profile a chair starts with."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_classifier.profile import load_profile
from emg_common.errors import UserError
from emgchair.chair_choices import COMPUTER, DRIVING, confirmed_profile, find_profile
from emgchair.cli import main
from emgchair.page.profile_folder import ProfileFolder
from emgchair.profile_names import name_for_file, rider_of
from testbed.access_kit import profile_for


@pytest.fixture
def shelf(tmp_path):
    return ProfileFolder(tmp_path)


def save(shelf, rider, method="wheelchair", confirmed=False):
    profile = load_profile("demo") if method == "wheelchair" else profile_for(method)
    path = shelf.add(profile.to_json(), rider)
    if confirmed:
        shelf.confirm(path.stem, True)
    return path


@settings(max_examples=200)
@given(st.text(st.characters(exclude_categories=("Cc", "Cs", "Z")), min_size=1, max_size=16))
def test_a_name_is_kept_as_typed_in_any_script(name):
    assert rider_of(f"{name_for_file(name)}_2026-01-02_030405") == name


def test_only_a_confirmed_profile_starts_and_one_riders_go_together(shelf):
    folder = shelf.folder
    save(shelf, "Ann-Marie")
    assert confirmed_profile(folder, DRIVING) is None
    others = save(shelf, "Bo", "switch", confirmed=True)
    save(shelf, "Ann Marie", confirmed=True)
    driving = save(shelf, "ann marie", confirmed=True)
    experiment = save(shelf, "Ann Marie")
    assert confirmed_profile(folder, DRIVING) == driving
    assert confirmed_profile(folder, COMPUTER) is None
    click = save(shelf, "Ann-Marie", "click", confirmed=True)
    assert [confirmed_profile(folder, job) for job in (DRIVING, COMPUTER)] == [driving, click]

    assert find_profile("ANN MARIE", folder, DRIVING) == str(driving)
    assert find_profile(experiment.stem, folder, DRIVING) == str(experiment)
    assert find_profile("Bo", folder, DRIVING) == str(others)
    with pytest.raises(UserError, match="the riders there are"):
        find_profile("Cy", folder, DRIVING)

    renamed = shelf.rename(driving.stem, "Ann")
    assert confirmed_profile(folder, DRIVING) == renamed
    shelf.remove(renamed.stem)
    assert confirmed_profile(folder, DRIVING) is None


@pytest.mark.parametrize(
    "text",
    [
        *("", "[]", "\0", '{"format_version": 2}'),
        *('{"format_version": 1, "confirmed": 3}', '{"format_version": 1, "ridr": "Ann"}'),
        pytest.param("[" * 100_000, id="deep"),
    ],
)
def test_a_damaged_record_confirms_nothing_says_so_and_is_kept(shelf, text, capsys):
    path = save(shelf, "Ann", confirmed=True)
    (shelf.folder / ".chair.json").write_text(text)
    assert confirmed_profile(shelf.folder, DRIVING) is None
    assert "confirm the rider's profile again" in capsys.readouterr().err
    shelf.confirm(path.stem, True)
    assert confirmed_profile(shelf.folder, DRIVING) == path
    assert [each.read_text() for each in shelf.folder.glob(".chair_until*")] == [text]


def test_a_confirmed_profile_for_another_headband_is_not_used(shelf, tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF")
    save(shelf, "Ann", confirmed=True)
    (ride := tmp_path / "ride.csv").write_text("a,b\n" + "1,5\n4,2\n" * 500)
    flags = ["--source", str(ride), "--rate", "250", "--profiles", str(shelf.folder)]
    assert main(["drive", "--headless", *flags]) == 2
    assert "is not used: the profile is for another montage" in capsys.readouterr().err
