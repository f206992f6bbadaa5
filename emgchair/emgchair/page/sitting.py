"""What a round keeps beside its clips, so that it can go on after a slip or a restart."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypedDict

from emg_access.method import METHODS
from emg_classifier.profile import METHOD
from emg_common.errors import UserError
from emg_common.files import write_atomically
from emg_common.notices import tell
from emg_common.stored import convert
from emgchair.guided.method_steps import method_steps
from emgchair.guided.steps import Step, round_steps

_FILE = ".round.json"  # hidden, so that calibration passes over it
#: A round is open until its profile is kept, or the carer puts it aside.
OPEN, ASIDE, CLOSED = "open", "aside", "closed"


@dataclass
class Result:
    #: The profile's text.
    profile: str
    #: What its method's calibration found.
    report: dict[str, Any]


class Unfinished(TypedDict):
    name: str
    rider: str
    method: str


@dataclass
class Sitting:
    rider: str = ""
    method: str = METHOD
    gestures: list[str] = field(default_factory=list)
    short: bool = False
    tremor: bool = False
    #: The labels of the steps that are still to be recorded.
    to_do: list[str] = field(default_factory=list)
    result: Result | None = None
    #: Gestures that the carer has chosen to leave out of that profile.
    dropped: list[str] = field(default_factory=list)
    state: str = OPEN

    @property
    def steps(self) -> tuple[Step, ...]:
        """Every step that it may have."""
        if self.method == METHOD:
            return round_steps(self.short)
        if self.method not in METHODS:
            raise UserError(f"there is no method {self.method!r}")
        return method_steps(self.method, self.gestures if self.presses else ())

    @property
    def presses(self) -> bool:
        return self.method in ("switch", "click")

    def save(self, folder: Path) -> None:
        write_atomically(folder / _FILE, json.dumps(asdict(self)).encode())


def unfinished_sittings(clips: Path) -> Iterator[tuple[Path, Sitting]]:
    """Yield each round that has a clip and no kept profile, the newest first."""
    for path in sorted(clips.glob(f"[!.]*/{_FILE}"), reverse=True):
        try:
            sitting = convert(json.loads(path.read_bytes()), Sitting)
            whole = bool(sitting.steps)
        except (OSError, ValueError, RecursionError, UserError):
            whole = False
        if not whole:
            tell(f"{path} is damaged; `emgchair calibrate {path.parent}` can still use its clips")
        elif sitting.state != CLOSED and any(path.parent.glob("*/*.csv")):
            yield path.parent, sitting


def list_unfinished(clips: Path) -> list[Unfinished]:
    return [
        Unfinished(name=folder.name, rider=sitting.rider, method=sitting.method)
        for folder, sitting in unfinished_sittings(clips)
    ]
