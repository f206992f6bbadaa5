"""Computer access: switch, click, jaw monitor, Morse and words."""

from emg_common._aliases import keep_released_names as _keep_released_names

_keep_released_names(__name__)
