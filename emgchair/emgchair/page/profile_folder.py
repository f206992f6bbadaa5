"""The folder of profiles. Files are only ever added to it."""

import re
import time
from itertools import count
from pathlib import Path

from emg_classifier.profile import Profile, save_profile
from emg_common.errors import UserError

_STAMP = re.compile(r"[ _]\d{4}-\d\d-\d\d[ _]\d{6}(-\d+)?$")
_LONGEST_NAME = 40


class ProfileFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().absolute()

    def names(self) -> list[str]:
        """Return the profiles' names, newest first."""
        found = [path for path in self.folder.glob("[!.]*.json") if path.is_file()]
        return [path.stem for path in sorted(found, key=lambda path: -path.stat().st_mtime)]

    def find(self, name: str) -> Path:
        if name not in self.names():
            raise UserError(f"there is no profile named {name!r}")
        return self.folder / f"{name}.json"

    def add(self, profile: Profile, rider: str) -> Path:
        """Save under the rider's name and the time. An earlier time in the name is dropped."""
        words = re.findall(r"[^\W_]+", _STAMP.sub("", rider))
        path = _unused(self.folder, ("-".join(words)[:_LONGEST_NAME] or "rider") + "_", ".json")
        save_profile(profile, path)
        return path

    def new_clip_folder(self) -> Path:
        folder = _unused(self.folder / "clips", "", "")
        try:
            folder.mkdir(parents=True)
        except OSError as error:
            raise UserError(f"cannot make the folder {folder}: {error.strerror}") from error
        return folder


def _unused(folder: Path, prefix: str, suffix: str) -> Path:
    stem = prefix + time.strftime("%Y-%m-%d_%H%M%S")
    paths = (folder / (stem + (f"-{n}" if n > 1 else "") + suffix) for n in count(1))
    return next(path for path in paths if not path.exists())
