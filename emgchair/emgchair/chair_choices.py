"""What the carer has chosen for this chair: its rider, their profiles, and the unused inputs."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from emg_classifier.profile import METHOD
from emg_classifier.profile_file import DEMO, method_of
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emg_common.notices import tell
from emg_common.stored import convert, read_stored, stored_fields
from emgchair.profile_names import profile_paths, rider_key, rider_of
from emgchair.stored_files import one_at_a_time, unused_name

#: The methods that can do each job, the best first.
DRIVING = (METHOD, "switch", "click")
COMPUTER = ("morse", "words", "click", "switch", "jaw")
_FILE = ".chair.json"
_VERSION = 1


class Choices(msgspec.Struct, forbid_unknown_fields=True):
    rider: str = ""
    #: The profiles that the carer has confirmed, by their files' names without the ending.
    confirmed: list[str] = msgspec.field(default_factory=list)
    unused_channels: list[str] = msgspec.field(default_factory=list)


def read_choices(folder: Path) -> Choices:
    """A damaged file confirms nothing. It must not keep the chair from starting."""
    try:
        return _parse(folder / _FILE)
    except UserError as error:
        tell(f"{error}; confirm the rider's profile again on the page")
        return Choices()


@contextmanager
def changing_choices(folder: Path) -> Iterator[Choices]:
    with one_at_a_time(folder):
        path = folder / _FILE
        try:
            choices = _parse(path)
        except UserError:
            path.rename(unused_name(folder, ".chair_until_", ".json"))
            choices = Choices()
        yield choices
        text = json.dumps({"format_version": _VERSION, **msgspec.to_builtins(choices)}, indent=2)
        write_atomically(path, text.encode())


def confirmed_profile(folder: Path, methods: tuple[str, ...], rider: str = "") -> Path | None:
    """Return the confirmed profile of this rider, or of the chair's own, for one job."""
    choices = read_choices(folder)
    own = _profiles_of(folder, rider or choices.rider)
    return _best((path for path in own if path.stem in choices.confirmed), methods)


def find_profile(given: str, folder: Path, methods: tuple[str, ...]) -> str:
    """Take a `--profile`: a path, a saved profile's name, or a rider's. Return what to load."""
    if given == DEMO or "/" in given or _exists(given):
        return given
    named = [path for path in profile_paths(folder) if path.stem == given != rider_of(given)]
    own = _profiles_of(folder, given)
    found = named[0] if named else confirmed_profile(folder, methods, given) or _best(own, methods)
    if found:
        tell(f"using the profile {found}")
        return str(found)
    if own:
        raise UserError(f"{given} has no {' or '.join(methods)} profile in {folder}")
    riders = dict.fromkeys(rider_of(path.stem) for path in profile_paths(folder))
    if riders:
        raise UserError(
            f"cannot read the profile {given}: there is no such file, and no such rider in "
            f"{folder}; the riders there are {', '.join(riders)}"
        )
    return given


def _exists(name: str) -> bool:
    with suppress(OSError):
        return Path(name).exists()
    return False


def _profiles_of(folder: Path, rider: str) -> list[Path]:
    key = rider_key(rider)
    return [path for path in profile_paths(folder) if rider_key(rider_of(path.stem)) == key]


def _best(paths: Iterable[Path], methods: tuple[str, ...]) -> Path | None:
    """Return the first path of the best method."""
    by_method: dict[str, Path] = {}
    for path in paths:
        try:
            by_method.setdefault(method_of(path), path)
        except UserError as error:
            tell(str(error))
    return next((by_method[method] for method in methods if method in by_method), None)


def _parse(path: Path) -> Choices:
    try:
        with stored_fields(read_stored(path), str(path), _VERSION) as data:
            return convert(data, Choices)
    except (FileNotFoundError, NotADirectoryError):
        return Choices()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error
