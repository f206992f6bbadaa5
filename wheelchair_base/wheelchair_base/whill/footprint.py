"""The WHILL's size. Its back and sides lie within the supervisor's defaults."""

from collections.abc import Mapping
from typing import Any

from emg_common.notices import tell

#: From the axle to the footrest's edge, in the maker's URDF, and to the toes beyond it.
_FOOTREST_M, _TOES_M = 0.745, 0.8


def footprint(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the supervisor's settings for it. What a user has `given` stands."""
    front_m = given.get("front_m", _TOES_M)
    if isinstance(front_m, int | float) and front_m < _FOOTREST_M:
        tell(
            f"front_m is {front_m:g}, but a WHILL's footrest ends {_FOOTREST_M} m ahead "
            "of its axle, so the guard will not keep it off walls"
        )
    return {"front_m": front_m}
