"""A menu that needs one gesture: it offers each choice in turn."""

#: A gesture takes this long to be heard, so one that comes sooner was meant for the choice before.
_TOO_SOON_S = 0.6
_ROUNDS = 2


class Menu:
    """Its times are sample times."""

    def __init__(self, choices: tuple[str, ...], dwell_s: float, t_s: float) -> None:
        self.choices = choices
        #: What is on offer, or "" once the menu has run out.
        self.choice = choices[0]
        self._dwell_s, self._opened_s = dwell_s, t_s
        self._offered_for_s = 0.0

    def advance(self, t_s: float) -> None:
        offers, self._offered_for_s = divmod(t_s - self._opened_s, self._dwell_s)
        running = offers < _ROUNDS * len(self.choices)
        self.choice = self.choices[int(offers) % len(self.choices)] if running else ""

    @property
    def picked(self) -> str:
        """What a gesture picks now, or ""."""
        return self.choice if self._offered_for_s >= _TOO_SOON_S else ""
