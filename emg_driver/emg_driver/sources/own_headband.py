"""Opens the source of a real chair, which must never turn out to be on someone else's head."""

import json
from pathlib import Path

from emg_common.errors import UserError
from emg_common.files import data_folder, write_atomically
from emg_common.notices import tell
from emg_driver.recordings import ReadOptions
from emg_driver.sources import Source, open_source

_VERSION = 1
#: Only these find a headband by themselves. A damaged file must not hold up any other source.
_SEARCHING_KINDS = ("brainflow:", "lsl:")


def open_own_source(spec: str, options: ReadOptions) -> Source:
    """Like `open_source`, but keep to the headband that `spec` found the first time."""
    if spec == "audio:default":
        raise UserError(
            "audio:default becomes the microphone when its plug comes out, so it cannot drive a "
            "real chair; name the card, as `emgchair doctor` lists it"
        )
    path = data_folder() / "headbands.json"
    known = _read(path) if spec.startswith(_SEARCHING_KINDS) else {}
    if known is None:  # the rider must still be able to call for help
        source = open_source(spec, options)
        source.unfit_to_drive = (
            f"{path} cannot be read, so the chair does not know which headband is the rider's. "
            "Switch off every other headband nearby, delete that file, and start again"
        )
        return source
    try:
        source = open_source(known.get(spec, spec), options)
    except UserError as error:
        if spec not in known:
            raise
        raise UserError(
            f"{error}. This chair keeps to the headband that it first used; "
            f"to use another, delete {path}"
        ) from None
    if source.anonymous:
        source.close()
        raise UserError(f"{spec} {source.anonymous}")
    if spec not in known and source.own_spec not in ("", spec):
        tell(f"from now on, {spec} means {source.own_spec} on this chair")
        stored = {"format_version": _VERSION, "sources": known | {spec: source.own_spec}}
        try:
            write_atomically(path, json.dumps(stored, indent=2).encode())
        except UserError as error:
            tell(f"{error}; that holds only until the chair restarts")
    return source


def _read(path: Path) -> dict[str, str] | None:
    """Return None if the file is damaged."""
    try:
        known = json.loads(path.read_bytes())["sources"]
        if all(own and isinstance(own, str) for own in known.values()):
            return known
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
        pass
    return None
