"""Remake the shipped demo profile, from synthetic people only.

    .venv/bin/python bench/make_demo_profile.py

The seeds start at 1000, so tests and benchmarks, which use lower ones, meet strangers.
"""

from pathlib import Path

from emg_classifier import profile_file
from emg_classifier.calibrating.calibration import calibrate_clips
from emg_classifier.calibrating.conditioned_clips import make_clip
from emg_driver import synthetic

SEEDS = range(1000, 1040)


def main():
    clips = [
        make_clip(
            "jaw" if label == "chew" else label,
            f"{label} of seed {seed}",
            [synthetic.make_clip(label, seed, 0)[0]],
        )
        for seed in SEEDS
        for label in synthetic.LABELS
        if label not in ("bite", "swallow")  # these people chew
    ]
    profile, report = calibrate_clips(clips)
    print(report)
    profile.save(Path(profile_file.__file__).with_name("demo_profile.json"))


if __name__ == "__main__":
    main()
