"""The WHILL's size. Its back and sides lie within the supervisor's defaults."""

from collections.abc import Mapping
from typing import Any

from emg_common.notices import tell

#: From the axle to the footrest's edge, in the maker's URDF, and to the toes beyond it.
_FOOTREST_M, FRONT_M = 0.745, 0.8


def check_footprint(settings: Mapping[str, Any]) -> None:
    """Warn of supervisor's settings that make it shorter than it is."""
    front_m = settings.get("front_m")
    if isinstance(front_m, int | float) and front_m < _FOOTREST_M:
        tell(
            f"front_m is {front_m:g}, but a WHILL's footrest ends {_FOOTREST_M} m ahead "
            "of its axle, so the guard will not keep it off walls"
        )
