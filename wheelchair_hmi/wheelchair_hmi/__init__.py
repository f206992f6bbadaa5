"""The logic table, the drive state and the safety supervisor."""

from emg_common._aliases import keep_released_names as _keep_released_names

_keep_released_names(__name__)
