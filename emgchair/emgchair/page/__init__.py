"""The web page: one more ROS client, on which people fit, calibrate, practise and drive."""

from emg_common._aliases import keep_released_names as _keep_released_names

_keep_released_names(__name__)
