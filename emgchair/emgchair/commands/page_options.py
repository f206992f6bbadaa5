"""The flags of every command that serves the page."""

import argparse
import ipaddress
from pathlib import Path

from emg_common.files import data_folder

_DEFAULT_PORT = 8470


def add_page_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the page")
    group.add_argument(
        "--port",
        type=_port,
        default=_DEFAULT_PORT,
        metavar="N",
        help="the page's port (default: %(default)s); 0 takes a free one",
    )
    group.add_argument("--no-browser", action="store_true", help="do not open a browser")
    group.add_argument(
        "--share",
        type=_address,
        metavar="ADDRESS",
        help="also serve a tablet, at this computer's address on its network; needs a token",
    )
    group.add_argument(
        "--profiles",
        type=Path,
        default=data_folder() / "profiles",
        metavar="FOLDER",
        help="where the page keeps profiles and their clips (default: %(default)s)",
    )


def _port(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"must be a whole number up to 65535, not {text!r}")
    return int(text)


def _address(text: str) -> str:
    try:
        if not ipaddress.IPv4Address(text).is_unspecified:
            return text
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"must be one of this computer's addresses, such as 192.168.1.20, not {text!r}"
    )
