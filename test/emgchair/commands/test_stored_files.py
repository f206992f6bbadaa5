"""No command destroys what a user has stored."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from emg_access.jaw_monitor.episode_log import EpisodeLog, read_log
from emg_access.jaw_monitor.episodes import Episode
from emg_access.jaw_monitor.live_log import LiveLog
from emg_classifier.profile import load_profile
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emgchair.cli import main
from emgchair.page.profile_folder import ProfileFolder
from emgchair.stored_files import save_keeping_the_old

RECORDING = "time,a\n0,1\n0.004,2\n"
LOG = "start_s,seconds,label,alarm,clock\n0.0,60.0,rest,0,\n60.0,6.0,clench,1,\n"


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("monday.csv", "calibrate --refresh demo -o monday.csv"),
        ("monday.csv", "calibrate --source synthetic -o monday.csv"),
        ("monday.csv", "calibrate clips --method switch -o monday.csv"),
        ("monday.csv", "demo --headless --picture monday.csv"),
        ("monday.csv", "synth rest -o monday.csv"),
        ("monday.csv", "record --source synthetic --seconds 1 -o monday.csv"),
        ("monday.csv", "night log.csv --log monday.csv"),
        ("photo.png", "night log.csv -o photo.png"),
        ("notes.html", "evaluate clips --profile demo --report notes.html"),
        ("wav/calibration.wav", "acceptance --wav wav"),
    ],
)
def test_a_file_of_another_kind_is_kept(tmp_path, monkeypatch, capsys, name, command):
    monkeypatch.chdir(tmp_path)
    if "acceptance" in command:
        assert main(command.split()) == 0
        name = next((tmp_path / "wav").iterdir())
    (tmp_path / "log.csv").write_text(LOG)
    (tmp_path / "clips/rest").mkdir(parents=True)
    for path in (tmp_path / name, tmp_path / "clips/rest/1.csv"):
        path.write_text(RECORDING)
    assert main(command.split()) == 2
    assert (tmp_path / name).name in capsys.readouterr().err
    assert (tmp_path / name).read_text() == RECORDING


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_a_plot_replaces_an_earlier_one(tmp_path, suffix):
    (tmp_path / "log.csv").write_text(LOG)
    command = ["night", str(tmp_path / "log.csv"), "-o", str(tmp_path / f"night.{suffix}")]
    assert [main(command), main(command)] == [0, 0]


def test_a_profile_that_is_replaced_is_kept_beside_the_new_one(tmp_path, capsys):
    for value in (1, 2, 3):
        words = [
            "--refresh",
            "demo",
            "--sensitivity",
            f"jaw={value}",
            "-o",
            str(tmp_path / "me.json"),
        ]
        assert main(["calibrate", *words]) == 0
    assert "kept the old one as" in capsys.readouterr().out
    kept = {load_profile(path).sensitivity["jaw"]: path.name for path in tmp_path.iterdir()}
    assert (sorted(kept), kept[3]) == ([1, 2, 3], "me.json")


@pytest.mark.parametrize("by_the_page", [True, False])
def test_saves_at_the_same_moment_are_all_kept(tmp_path, by_the_page):
    def save(value):
        profile = load_profile("demo").adjusted({"jaw": value})
        if by_the_page:
            ProfileFolder(tmp_path).add(profile.to_json(), "rider")
        else:
            save_keeping_the_old(profile.to_json(), tmp_path / "me.json")

    values = [1 + number / 8 for number in range(16)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(save, values))
    assert sorted(load_profile(path).sensitivity["jaw"] for path in tmp_path.iterdir()) == values


def test_a_pipe_or_a_device_is_never_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(UserError, match="device or a pipe"):
        write_atomically(tmp_path / "pipe", b"")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"rate_hz"', '"rate_hz": 250, "rate_hz"', "'rate_hz' more than once"),
        ('"jaw": "SU"', '"jaw": "ST", "jaw": "SU"', "'jaw' more than once"),
        ('"rate_hz"', '"chew": false, "rate_hz"', "did you mean chews"),
        ('"channels"', '"sensitivty": {}, "channels"', "did you mean sensitivity"),
    ],
)
def test_a_repeated_or_misspelt_key_in_a_profile_is_refused(tmp_path, old, new, cause):
    (tmp_path / "me.json").write_text(load_profile("demo").to_json().replace(old, new, 1))
    with pytest.raises(UserError, match=cause):
        load_profile(tmp_path / "me.json")


def test_a_note_in_a_profile_gets_a_notice_and_the_profile_opens(tmp_path, capsys):
    noted = json.loads(load_profile("demo").to_json()) | {"note": "the blue band"}
    (tmp_path / "me.json").write_text(json.dumps(noted))
    assert load_profile(tmp_path / "me.json").commands
    assert "'note' in the profile" in capsys.readouterr().err


@pytest.mark.parametrize("cut", ["66.", "66.0,3.5,cle", "66.0,3.5,clench,", "66.0,3\0\0\0\0"])
def test_night_reads_a_log_up_to_a_cut_row(tmp_path, capsys, cut):
    (tmp_path / "log.csv").write_text(LOG + cut)
    assert main(["night", str(tmp_path / "log.csv"), "--json"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["alarms"], "line 4" in err) == (1, True)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("66.\n70.0,1.0,rest,0,\n", "line 4 is damaged"), ("1300000.0,5.0,rest,0,\n", "14 days")],
)
def test_night_tells_damage_from_its_limit(tmp_path, rows, cause):
    (tmp_path / "log.csv").write_text(LOG + rows)
    with pytest.raises(UserError, match=cause):
        list(read_log(tmp_path / "log.csv"))


def test_a_log_that_cannot_be_written_says_so_once_and_raises_nothing(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    warnings = []
    log = LiveLog(tmp_path / "log.csv", warnings.append)
    monkeypatch.setattr(EpisodeLog, "write", full)
    for _ in range(3):
        log.write(Episode(0, 1, "rest"))
    log.close()
    assert len(warnings) == 1
    assert "No space left" in warnings[0]
