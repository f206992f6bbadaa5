"""The folder of profiles. No file in it is ever written over or deleted."""

from pathlib import Path

from emg_classifier.profile_file import method_of
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emgchair.chair_choices import DRIVING, changing_choices
from emgchair.profile_names import name_for_file, profile_paths, rider_key, rider_of, stamp_of
from emgchair.stored_files import one_at_a_time, unused_name

_REMOVED = "removed"


class ProfileFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().absolute()

    def names(self) -> list[str]:
        """Return the profiles' names, newest first."""
        return [path.stem for path in profile_paths(self.folder)]

    def find(self, name: str) -> Path:
        if name not in self.names():
            raise UserError(f"there is no profile named {name!r}")
        return self.folder / f"{name}.json"

    def add(self, text: str, rider: str) -> Path:
        """Save under the rider's name and the time. An earlier time in the name is dropped."""
        with one_at_a_time(self.folder):
            path = unused_name(self.folder, f"{name_for_file(rider)}_", ".json")
            write_atomically(path, text.encode())
        return path

    def new_clip_folder(self) -> Path:
        with one_at_a_time(self.folder / "clips"):
            folder = unused_name(self.folder / "clips", "", "")
            try:
                folder.mkdir()
            except OSError as error:
                raise UserError(f"cannot make the folder {folder}: {error.strerror}") from error
        return folder

    def rename(self, name: str, rider: str) -> Path:
        old, new_name = self.find(name), name_for_file(rider)
        with changing_choices(self.folder) as choices:
            new = old.with_name(f"{new_name}{stamp_of(name)}.json")
            if new != old and new.exists():
                new = unused_name(self.folder, f"{new_name}_", ".json")
            old.rename(new)
            if name in choices.confirmed:
                choices.confirmed[choices.confirmed.index(name)] = new.stem
                if _is_of(name, choices.rider) and self._method(new.stem) in DRIVING:
                    choices.rider = rider_of(new.stem)
        return new

    def remove(self, name: str) -> None:
        """Move it into a folder that no list shows."""
        path, removed = self.find(name), self.folder / _REMOVED
        with changing_choices(self.folder) as choices, one_at_a_time(removed):
            taken = (removed / path.name).exists()
            path.rename(unused_name(removed, f"{name}_", ".json") if taken else removed / path.name)
            choices.confirmed = [each for each in choices.confirmed if each != name]

    def confirm(self, name: str, confirmed: bool) -> None:
        """Make its rider the chair's, and this the profile of its method that they start with."""
        method, rider = method_of(self.find(name)), rider_of(name)
        with changing_choices(self.folder) as choices:
            others = [each for each in self.names() if each in choices.confirmed and each != name]
            if confirmed:
                rivals = [n for n in others if _is_of(n, rider) and self._method(n) == method]
                others = [each for each in others if each not in rivals] + [name]
                choices.rider = rider
            choices.confirmed = others

    def _method(self, name: str) -> str:
        try:
            return method_of(self.find(name))
        except UserError:
            return ""


def _is_of(name: str, rider: str) -> bool:
    return rider_key(rider_of(name)) == rider_key(rider)
