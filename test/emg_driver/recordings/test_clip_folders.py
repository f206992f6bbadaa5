import numpy as np
import pytest

from emg_common.errors import UserError
from emg_driver.recordings.clips import clips_to_use, labelled_clips
from emg_driver.recordings.clips.gesture_names import DOUBTFUL, gesture_named
from emg_driver.synthetic import LABELS
from emg_features.settings import GESTURES
from emgchair.guided.steps import round_steps
from testbed.recording_files import signal, table

CLIP = table(np.arange(600) / 250, signal())


def folder_of(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return folder


@pytest.mark.parametrize(
    ("gesture", "names"),
    {
        "jaw": "clench Clenches JawClench jaw-clench teeth_clench jawclench",
        "brow": "eyebrows BrowRaise raise_eyebrows eyebrow_up single_brow",
        "brow_double": "double_brow DoubleBrow brow_twice double_eyebrow_raise doublebrow",
        "left_wink": "LeftWink leftwink wink_left WinkL l_wink left_eye_wink",
        "right_wink": "RightWink wink-right R_wink",
        DOUBTFUL: "wink left blink_left jaw2 brow_2 clensh left_wnik left_clench hard_clench",
        "": "rest bite frown jaw_open jaw_move gaze_left double_blink not_meant other_wink",
    }.items(),
)
def test_what_a_folders_name_stands_for(gesture, names):
    assert {name: gesture_named(name) for name in names.split()} == dict.fromkeys(
        names.split(), gesture
    )


def test_our_own_labels_stand_for_themselves():
    for label in (*LABELS, *(step.label for step in round_steps())):
        assert gesture_named(label) == label * (label in GESTURES)


def test_a_gestures_other_name_is_taken_with_a_notice_and_a_doubtful_one_refused(tmp_path, capsys):
    folder_of(tmp_path, {"double_brow/1.csv": CLIP, "LeftWink/1.csv": CLIP, "talk/1.csv": CLIP})
    labels = [label for label, _ in clips_to_use(tmp_path, gestures=True)]
    assert labels == ["brow_double", "left_wink", "talk"]
    assert "'double_brow' are taken as brow_double" in capsys.readouterr().err
    folder_of(tmp_path, {"wink/1.csv": CLIP})
    with pytest.raises(UserError, match=r"is 'wink' a gesture.*other_wink"):
        clips_to_use(tmp_path, gestures=True)
    assert ("wink", tmp_path / "wink/1.csv") in clips_to_use(tmp_path, gestures=False)


def test_every_file_is_used_or_named_with_its_reason(tmp_path, capsys):
    used = ["jaw/1.csv", "jaw/2.log", "jaw/3.txt", "left_wink/Session_1/1.csv"]
    skipped = {
        "jaw/what happened.txt": "The band slipped after 2 tries.\n",
        "jaw/BYB_Recording-events.txt": "# Marker ID, Time\n" + "1,\t2.5\n" * 40,
        "jaw/program.log": "2024-03-05 09:30:00 connected to the board\n" * 40,
        "jaw/setup.png": "",
        "loose.csv": CLIP,
    }
    inner = {"jaw/old/1.csv": CLIP, "monday/brow/1.csv": CLIP}
    folder_of(tmp_path, dict.fromkeys(used, CLIP) | skipped | inner)
    found = clips_to_use(tmp_path, gestures=True)
    assert found == [(name.split("/")[0], tmp_path / name) for name in used]
    notices = capsys.readouterr().err
    for name in (*skipped, "jaw/old", "monday/brow"):
        assert f"{tmp_path / name} is skipped: " in notices
    assert labelled_clips(tmp_path / "left_wink", loose=True) == found[-1:]


def test_a_folder_of_clip_folders_is_not_taken_for_labels(tmp_path):
    folder_of(tmp_path, {"calibrate/yes/1.csv": CLIP, "monday/jaw/1.csv": CLIP})
    with pytest.raises(UserError, match=r"no clips.*Did you mean .*calibrate"):
        labelled_clips(tmp_path)
