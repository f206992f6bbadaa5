"""A menu that needs one gesture: it offers each choice in turn."""

from wheelchair_hmi.intent import Command

#: How long a rider takes to react, and each gesture to be heard. One that comes sooner after an
#: offer was meant for the choice before.
_LAG_S: dict[str, float] = {Command.MENU: 0.25, Command.TL: 0.45, Command.TR: 0.45}
_USUAL_LAG_S = 0.6
_ROUNDS = 2


class Menu:
    """Its times are sample times."""

    def __init__(self, choices: tuple[str, ...], dwell_s: float, t_s: float) -> None:
        self.choices = choices
        #: What is on offer, or "" once the menu has run out.
        self.choice = choices[0]
        self._dwell_s, self._opened_s = dwell_s, t_s

    def advance(self, t_s: float) -> None:
        self.choice = self._offered_at(t_s)

    def picked(self, command: str, t_s: float) -> str:
        return self._offered_at(max(t_s - _LAG_S.get(command, _USUAL_LAG_S), self._opened_s))

    def _offered_at(self, t_s: float) -> str:
        offers = int((t_s - self._opened_s) // self._dwell_s)
        return self.choices[offers % len(self.choices)] * (offers < _ROUNDS * len(self.choices))
