"""The folder of profiles. Files are only ever added to it."""

import re
from pathlib import Path

from emg_classifier.profile import Profile, save_profile
from emg_common.errors import UserError
from emgchair._stored_files import one_at_a_time, unused_name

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
        prefix = ("-".join(words)[:_LONGEST_NAME] or "rider") + "_"
        with one_at_a_time(self.folder):
            save_profile(profile, path := unused_name(self.folder, prefix, ".json"))
        return path

    def new_clip_folder(self) -> Path:
        with one_at_a_time(self.folder / "clips"):
            folder = unused_name(self.folder / "clips", "", "")
            try:
                folder.mkdir()
            except OSError as error:
                raise UserError(f"cannot make the folder {folder}: {error.strerror}") from error
        return folder
