"""What the face can do while the chair is disarmed: the computer, a call for help, and the pace.

None of it moves the chair, so no fault of the base, a sensor or a stop button stands in its way.
"""

from wheelchair_hmi.intent import Intent, Signal
from wheelchair_hmi.rider.call import Call
from wheelchair_hmi.rider.menu import Menu
from wheelchair_hmi.rider.sequences import RunListener, Sequences
from wheelchair_hmi.rider.wishes import Wish
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import Reason

_DWELL_GAPS = 1.5
_TOOLS = ("mouse", "keyboard")


class Standby:
    def __init__(self, settings: Settings) -> None:
        self.runs = RunListener(settings.sequence_gap_s)
        self.call = Call(settings.call_after_s)
        self.menu: Menu | None = None
        #: Whether there is a program for the face to work.
        self.computer_ready = True
        self.tool = ""
        self.paces_mps = tuple(sorted(set(settings.paces_mps)))
        self._pace = 0
        self._dwell_s = _DWELL_GAPS * settings.sequence_gap_s

    @property
    def pace_mps(self) -> float:
        """0 if the carer has set no paces."""
        return self.paces_mps[self._pace] if self.paces_mps else 0.0

    def slow_down(self) -> None:
        self._pace = 0

    def interrupt(self) -> None:
        self.runs.forget()
        self.menu = None

    def hear(
        self, intent: Intent, sequences: Sequences, at_computer: bool, standing: bool
    ) -> Wish | None:
        if self.menu and (wish := self._browse(self.menu, intent, sequences)):
            return wish
        run = self.runs.push(intent, sequences.forgiving)
        if run == sequences.menu and standing:
            self.menu = Menu(self._choices(at_computer), self._dwell_s, intent.t_s)
            return Wish.MENU
        if run == sequences.computer and standing:
            self.tool = ""
            return Wish.COMPUTER if self.computer_ready and not at_computer else Wish.CHAIR
        return None

    def _browse(self, menu: Menu, intent: Intent, sequences: Sequences) -> Wish | None:
        """The gesture that opened the menu picks from it, and any other closes it."""
        menu.advance(intent.t_s)
        if not menu.choice or intent.command not in ("", *sequences.menu):
            self.menu = None
            return None
        if intent.command and intent.signal == Signal.GOOD:
            self.menu = None
            return self._take(menu.picked(intent.command, intent.t_s))
        return Wish.MENU

    def _choices(self, at_computer: bool) -> tuple[str, ...]:
        offered = {
            "cancel_call" if self.call.reason else "help": True,
            "drive": at_computer,
            **dict.fromkeys(_TOOLS, self.computer_ready),
            "faster": self._pace < len(self.paces_mps) - 1,
            "slower": self._pace > 0,
        }
        return tuple(choice for choice, possible in offered.items() if possible)

    def _take(self, choice: str) -> Wish:
        if choice in _TOOLS:
            self.tool = choice
            return Wish.COMPUTER if self.computer_ready else Wish.CHAIR
        if choice == "drive":
            return Wish.CHAIR
        if choice in ("faster", "slower"):
            self._pace += 1 if choice == "faster" else -1
        else:
            self.call.reason = Reason.RIDER if choice == "help" else ""
        return Wish.MENU
