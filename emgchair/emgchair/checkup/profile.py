"""Checks a profile of any method, and that it fits the source."""

from emg_access.profile import load_any_profile
from emg_common.errors import UserError
from emgchair.checkup.finding import Finding, Level
from emgchair.checkup.signal import Montage


def check_profile(path: str, montage: Montage | None) -> Finding:
    try:
        profile = load_any_profile(path)
        if montage:
            profile.check_montage(*montage)
    except UserError as error:
        return Finding(Level.MEND, "profile", str(error))
    return Finding(Level.OK, "profile", f"{path} {'fits the source' if montage else 'is sound'}")
