"""Who can reach the chair: every program on this computer, and no other computer but a peer.

ROS's own LOCALHOST range will not do. It listens on every interface and answers whoever names
us, and its shared memory shuts out the programs of other users.
"""

import os
import socket
from pathlib import Path

from emg_common.errors import UserError
from emg_common.notices import tell

LOOPBACK = "127.0.0.1"
PEERS_VARIABLE = "ROS_STATIC_PEERS"
_PROFILE_VARIABLE = "FASTRTPS_DEFAULT_PROFILES_FILE"
_PROFILE = Path(__file__).with_name("network.xml")
_MOST_PEERS = 3
_FAST_DDS = "rmw_fastrtps_cpp"


def ros_environment(peers: str = "") -> dict[str, str]:
    """Return the variables for a ROS program. `peers` has semicolons between its computers."""
    if (middleware := os.environ.get("RMW_IMPLEMENTATION") or _FAST_DDS) != _FAST_DDS:
        raise UserError(
            f"RMW_IMPLEMENTATION is {middleware}, on which emgchair cannot keep other computers "
            f"out; unset it, or set it to {_FAST_DDS}"
        )
    if (own := os.environ.get(_PROFILE_VARIABLE)) and own != str(_PROFILE):
        tell(f"the Fast DDS profile {own} is not used, as it could let other computers in")
    names = peers.replace(";", " ").split()
    if len(names) > _MOST_PEERS:
        raise UserError(f"there may be {_MOST_PEERS} peers at most, not {', '.join(names)}")
    alone = os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE") == "OFF"
    environment = {
        # Any other range, as sourcing ROS sets, adds transports of its own to the profile's.
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "OFF" if alone else "SYSTEM_DEFAULT",
        "ROS_LOCALHOST_ONLY": "",
        "SKIP_DEFAULT_XML_FILE": "1",
        _PROFILE_VARIABLE: str(_PROFILE),
        PEERS_VARIABLE: peers,
    }
    routes = [*map(_route, names), *[(LOOPBACK, LOOPBACK)] * (_MOST_PEERS - len(names))]
    for number, (peer, facing) in enumerate(routes, 1):
        environment |= {f"EMGCHAIR_PEER_{number}": peer, f"EMGCHAIR_FACING_{number}": facing}
    return environment


def _route(peer: str) -> tuple[str, str]:
    """Return a peer's address, and our own on the interface that leads to it."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            probe.connect((peer, 1))  # which sends nothing
        except (OSError, UnicodeError) as error:
            tell(f"the peer {peer} is left out: {error}. Bring its link up, and start again")
            return LOOPBACK, LOOPBACK
        return probe.getpeername()[0], probe.getsockname()[0]
