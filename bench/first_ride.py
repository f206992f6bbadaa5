"""From no profile to the first metre, by the clock: the whole round, on an emulated Cyton."""

import tempfile
from pathlib import Path

from testbed.first_ride import first_metre
from testbed.page_kit import chromium_page
from testbed.ros_kit import Ros

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Ros() as ros, chromium_page() as page:
        for milestone, seconds in first_metre(ros, page, Path(folder), "Rider").items():
            print(f"{milestone:<9}{seconds:4.0f} s")
