"""Models, calibration and the profile file."""

from emg_common._aliases import keep_released_names as _keep_released_names

_keep_released_names(__name__)
