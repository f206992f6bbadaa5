"""One contraction or eye movement, as the electrodes see it."""

from dataclasses import dataclass

import numpy as np

from emg_common.arrays import FloatArray

_FORGOTTEN = 7.0  # time constants after which the amplifier has forgotten a step
_OVERSHOOT = 0.35  # a contraction starts harder than it is held
_OVERSHOOT_S = 0.25


@dataclass(eq=False)
class Pulse:
    start_s: float
    #: When it starts to relax: infinite while it is held.
    end_s: float
    #: How long it takes to set in, and to relax.
    ramp_s: float
    emg_uv: FloatArray
    deflection_uv: FloatArray
    coupling_s: float

    @property
    def gone_s(self) -> float:
        return self.end_s + self.ramp_s + _FORGOTTEN * self.coupling_s

    def add_to(self, t_s: FloatArray, emg_power: FloatArray, deflection_uv: FloatArray) -> None:
        """Add this pulse at the times `t_s` to the two sums, which have a row for each channel."""
        since_start_s = np.maximum(t_s - self.start_s, 0)
        since_end_s = np.maximum(t_s - self.end_s, 0)
        on, off = self._ramp(since_start_s), self._ramp(since_end_s)
        if t_s[0] < self.end_s + self.ramp_s:
            effort = (on - off) * (1 + _OVERSHOOT * np.exp(-since_start_s / _OVERSHOOT_S))
            emg_power += (self.emg_uv[:, None] * effort) ** 2
        # Behind AC coupling a held position fades, and letting go swings the other way.
        swing = on * self._fade(since_start_s) - off * self._fade(since_end_s)
        deflection_uv += self.deflection_uv[:, None] * swing

    def _ramp(self, since_s: FloatArray) -> FloatArray:
        share = np.minimum(since_s / self.ramp_s, 1)
        return share * share * (3 - 2 * share)

    def _fade(self, since_s: FloatArray) -> FloatArray:
        age = (since_s - self.ramp_s / 2) / self.coupling_s
        return np.exp(-age) * (age < _FORGOTTEN)
