"""Notices a signal that is in other units than its access profile."""

import numpy as np

from emg_access.meter import Meter
from emg_access.profile import AccessProfile
from emg_driver.blocks import Block
from emg_driver.recordings.channels import find_columns
from emg_features.units import units_problem


def check_units(profile: AccessProfile, block: Block) -> str:
    model = getattr(profile.model, "contact", profile.model)
    resting = np.sum(getattr(model, "skin_noise", getattr(model, "resting", 0.0)))
    samples = block.samples[:, find_columns(profile.channels, block.channels)]

    def level(gain: float) -> float:
        meter = Meter(profile.model.design(profile.rate_hz), block.rate_hz, samples.shape[1])
        rows = meter.push(gain * samples)[1]
        return float(np.quantile(abs(rows).sum(axis=1), 0.3)) if len(rows) else 0.0

    if not (resting > 0 and (found := level(1)) > 0) or not units_problem(found / resting):
        return ""
    # Some methods measure amplitude, and some power.
    order = np.log10(level(10) / found)
    return units_problem((found / resting) ** (1 / order)) if order > 0.5 else ""
