"""Whether this rider's stop would be heard over what their electrodes pick up now."""

from collections import deque
from collections.abc import Sequence

from emg_classifier.profile import Profile
from emg_features.settings import GESTURES, HELD_GESTURES
from wheelchair_hmi.intent import Command

_BROW = GESTURES.index("brow")
#: The brow's meter is 1 at the peak of this rider's usual raise. Raises begin to be missed once
#: the background passes 0.4, and a clench reaches 0.3.
_DROWNING_METER = 0.38
#: Two raises fill fewer of these steps than that.
_STEPS, _DROWNED_STEPS = 30, 18
#: A held gesture is told by how it lies over the electrodes, which far less noise spoils.
#: Efforts are logarithms of power, and 0 is the rest at calibration.
_BLURRING_EFFORT = 1.0
_CLEAR_STEPS = 50


class StopHearing:
    def __init__(self, profile: Profile) -> None:
        stops = {g for g, c in profile.bindings.items() if c == Command.ST} - {*profile.unproven}
        self._by_brows, self._by_holding = stops - {*HELD_GESTURES}, stops & {*HELD_GESTURES}
        self._loud: deque[bool] = deque(maxlen=_STEPS)
        self._tense_steps = self._blurred_steps = 0

    @property
    def drowned(self) -> bool:
        """No raise would show. Nothing else can be believed in such noise either."""
        return self._loud.count(True) >= _DROWNED_STEPS

    @property
    def blurred(self) -> bool:
        """A stop by a wink or a clench may be missed, though gestures are still worth hearing."""
        return self._blurred_steps > 0

    def push(
        self,
        meters: Sequence[float],
        effort: Sequence[float],
        resting: Sequence[float],
        holding: bool,
    ) -> None:
        if self._by_brows:
            self._loud.append(meters[_BROW] > _DROWNING_METER)
        elif self._by_holding:
            # The baseline takes longer to rise, but a gesture does not lift it at once.
            tense = max(effort) > _BLURRING_EFFORT and not holding
            self._tense_steps = self._tense_steps + 1 if tense else 0
            blurred = self._tense_steps >= _STEPS or max(resting) > _BLURRING_EFFORT
            self._blurred_steps = _CLEAR_STEPS if blurred else self._blurred_steps - 1
