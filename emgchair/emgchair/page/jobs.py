"""Training, for a worker. Only there is torch imported, and never in the page's own process."""

from pathlib import Path

from emg_classifier.profile import METHOD, Profile
from emg_driver.recordings import ReadOptions
from emgchair.page.sitting import Result, Sitting
from emgchair.page.worker import report_progress

_TREMOR_S = 0.5


def train(folder: Path, sitting: Sitting) -> Result:
    if sitting.method != METHOD:
        return _train_method(folder, sitting)
    from emg_classifier.calibrating.calibration import calibrate

    profile, report = calibrate(folder, on_progress=report_progress)
    return Result(profile.to_json(), report.to_dict())


def _train_method(folder: Path, sitting: Sitting) -> Result:
    from emg_access.calibration import Choices, calibrate
    from emg_access.clips import read_clips

    gestures = tuple(sitting.gestures if sitting.presses else ())
    choices = Choices(gestures=gestures, ignore_repeats_s=_TREMOR_S * sitting.tremor)
    profile, found = calibrate(sitting.method, read_clips(folder, ReadOptions()), choices)
    return Result(profile.to_json(), found)


def teach(
    old: Profile, ride: Path, marks: list[tuple[float, str]], earlier: list[Path], folder: Path
) -> tuple[Profile, str]:
    """Return the new profile, and how it compares."""
    from emgchair.learning import Mark, cut_clips, learn

    cut_clips(ride, old, [Mark(*each) for each in marks], folder, ReadOptions())
    lesson = learn(old, earlier, folder, ReadOptions(), report_progress)
    return lesson.profile, lesson.summary
