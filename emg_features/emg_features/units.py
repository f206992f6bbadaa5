"""Notices a signal that is in other units than its profile, such as mV for µV."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from emg_common.arrays import FloatArray, quantile
from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.front_end import Conditioned
from emg_features.settings import Scaling

#: Two seconds, and at the least half of one. The first frames ring.
_JUDGED_FRAMES, _FEWEST_FRAMES, _RINGING_FRAMES = 200, 50, 20
#: Poor contact and a clench make a signal tens of times larger, but not this.
_FAR_OFF = 200.0
#: Less than volts for microvolts would give.
_FLAT = 1e-8
_STRETCH_S = 2.0


def units_problem(times: float) -> str:
    """Take how many times its profile's size a resting signal is. Return what to say, or ""."""
    if not times > _FLAT or 1 / _FAR_OFF < times < _FAR_OFF:
        return ""
    factor = 1000 ** round(abs(np.log10(times)) / 3)
    return (
        f"the signal is about {factor:,} times {'larger' if times > 1 else 'smaller'} than its "
        "profile expects, so it may be in other units; name the unit in each heading, as in "
        "'AF7 (mV)', or calibrate with signals like this one"
    )


def in_right_units(
    blocks: Iterable[Block], problem_in: Callable[[Block], str], name: object
) -> Iterator[Block]:
    """Pass a recording's blocks on. Raise `UserError` at its end if nearly all of it was far off.

    Its start alone proves nothing, as the headband may not have been on yet.
    """
    right, wrong, problem = 0, 0, ""
    for block in blocks:
        rows = round(_STRETCH_S * block.rate_hz)
        for start in range(0, len(block), rows):
            stretch = block.cut(start, start + rows)
            if right <= wrong and 2 * len(stretch) >= rows:
                found = problem_in(stretch)
                right, wrong, problem = right + (not found), wrong + bool(found), found or problem
        yield block
    if wrong > 3 * right:
        raise UserError(f"{name}: {problem}")


class UnitsWatch:
    """Judges the start of a signal, once."""

    def __init__(self, scaling: Scaling) -> None:
        self._scaling = scaling
        self._powers: list[FloatArray] | None = []

    def push(self, frames: Conditioned, is_last: bool = False) -> str:
        if self._powers is None:
            return ""
        self._powers.append(self._scaling.apply(frames)[0])
        if sum(map(len, self._powers)) < (_FEWEST_FRAMES if is_last else _JUDGED_FRAMES):
            return ""
        power, self._powers = np.concatenate(self._powers)[_RINGING_FRAMES:], None
        times = np.sqrt(quantile(power, 0.3))
        # By the channel that is most like the profile, so that one bad electrode is not it.
        with np.errstate(divide="ignore"):
            return units_problem(float(times[np.argmin(abs(np.log(times)))]))
