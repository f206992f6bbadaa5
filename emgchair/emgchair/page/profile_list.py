"""The saved profiles, with enough about each to tell it from the others."""

import time
from pathlib import Path
from typing import Any

from emg_access.profile import load_any_profile
from emg_classifier.profile import UNBOUND, Profile
from emg_common.errors import UserError
from emgchair.chair_choices import COMPUTER, DRIVING, confirmed_profile, read_choices
from emgchair.profile_names import profile_paths, rider_key, rider_of


def list_profiles(folder: Path) -> list[dict[str, Any]]:
    """Each rider's go together, and the newest come first."""
    confirmed, paths = read_choices(folder).confirmed, profile_paths(folder)
    jobs = {"drive": DRIVING, "computer": COMPUTER}
    starts = {job: confirmed_profile(folder, methods) for job, methods in jobs.items()}
    riders = list(dict.fromkeys(rider_key(rider_of(path.stem)) for path in paths))
    return [
        {
            "name": path.stem,
            "rider": rider_of(path.stem),
            "saved": time.strftime("%Y-%m-%d, %H:%M:%S", time.localtime(path.stat().st_mtime)),
            "confirmed": path.stem in confirmed,
            "starts": [job for job, start in starts.items() if start == path],
            **_contents(path),
        }
        for path in sorted(paths, key=lambda path: riders.index(rider_key(rider_of(path.stem))))
    ]


def _contents(path: Path) -> dict[str, Any]:
    try:
        profile = load_any_profile(path)
    except UserError as error:
        return {"error": str(error).replace(str(path), path.name)}
    if not isinstance(profile, Profile):
        return {"method": profile.method}
    gestures = [gesture for gesture, command in profile.bindings.items() if command != UNBOUND]
    return {
        "method": "wheelchair",
        "sensitivity": {gesture: profile.sensitivity[gesture] for gesture in gestures},
        "lessons": max(len(profile.clip_folders) - 1, 0),
    }
