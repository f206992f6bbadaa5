"""Checks a profile of any method, and that it fits the source."""

from emg_access.listener import Listener
from emg_access.profile import load_access_profile
from emg_classifier.profile import METHOD, load_profile
from emg_classifier.profile_file import method_of
from emg_driver.errors import UserError
from emgchair.checkup.finding import Finding, Level
from emgchair.checkup.signal import Montage


def check_profile(path: str, montage: Montage | None) -> Finding:
    try:
        if method_of(path) == METHOD:
            profile = load_profile(path)
            if montage:
                profile.check_montage(*montage)
        else:
            access_profile = load_access_profile(path)
            if montage:
                Listener(access_profile, *montage)
    except UserError as error:
        return Finding(Level.MEND, "profile", str(error))
    return Finding(Level.OK, "profile", f"{path} {'fits the source' if montage else 'is sound'}")
