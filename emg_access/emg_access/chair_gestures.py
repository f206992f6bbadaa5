"""Keeps the gestures that are meant for the chair, such as the menu's winks, off the desktop.

A firm wink presses a switch too, and the chair takes longer to tell that it was a wink.
"""

from collections.abc import Mapping
from dataclasses import replace

from emg_access.listener import Reading
from emg_access.method import PRESS
from emg_access.profile import AccessProfile
from emg_classifier.profile import UNBOUND
from emg_features.settings import GESTURES, WINKS
from wheelchair_hmi.intent import Intent, Signal

#: Real winks were heard at most 0.42 s after they had pressed a switch.
_LONGEST_WAIT_S = 0.45


class ChairGestures:
    def __init__(self, profile: AccessProfile) -> None:
        contact = getattr(profile.model, "contact", profile.model)
        own = set(getattr(contact, "gestures", ()))
        own |= {"brow", "brow_double"} if own & {"brow", "brow_double"} else set()
        self._gestures = set(GESTURES) - own if own & set(GESTURES) else set(WINKS)
        self._commands: set[str] = set()
        self._waiting: list[Reading] = []
        self._clenching = False

    def bind(self, bindings: Mapping[str, str]) -> None:
        """Take the commands of the chair's profile."""
        ours = {command for gesture, command in bindings.items() if gesture not in self._gestures}
        self._commands = set(bindings.values()) - ours - {UNBOUND}

    def hear(self, intent: Intent) -> bool:
        """Say whether the face is making a gesture for the chair. It then takes back its press."""
        jaw_meter = dict(zip(GESTURES, intent.meters, strict=False)).get("jaw", 0.0)
        self._clenching = jaw_meter >= 1 and "jaw" not in self._gestures
        if theirs := not self._commands.isdisjoint((intent.command, intent.held)):
            self._waiting = [replace(each, active=False, command="") for each in self._waiting]
        return theirs

    def sift(self, reading: Reading) -> list[Reading]:
        """Return the readings that may go on now. A press waits until the chair has judged it."""
        if not self._waiting and not (self._commands and reading.command == PRESS):
            return [reading]
        self._waiting.append(reading)
        undecided = 0 <= reading.t_s - self._waiting[0].t_s < _LONGEST_WAIT_S
        if undecided and not self._clenching and reading.signal == Signal.GOOD:
            return []
        judged, self._waiting = self._waiting, []
        return judged

    def forget(self) -> None:
        self._waiting = []
