"""Who may talk to the page's server, and what it does with their orders."""

import asyncio
import http.client
import json
import socket
import subprocess
import time
from urllib.parse import urlsplit

import aiohttp
import psutil
import pytest
from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool

from emg_interfaces.msg import State
from testbed.page_kit import start_chair, start_page_alone
from testbed.ros_kit import ON_A_ROS_BASE, Ros, wait_until

_UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def _request(address, path, order=None, **headers):
    """Ask our own server, as its own page would unless `headers` say otherwise."""
    place = urlsplit(address).netloc
    headers = {"Origin": f"http://{place}", **(_UPGRADE if "live" in path else {}), **headers}
    connection = http.client.HTTPConnection(place, timeout=60)
    body = order if order is None or isinstance(order, bytes) else json.dumps(order)
    sent = {name: value for name, value in headers.items() if value is not None}
    connection.request("GET" if order is None else "POST", path, body, sent)
    response = connection.getresponse()
    response.text = "" if response.status == 101 else response.read().decode()
    connection.close()
    return response


@pytest.fixture(scope="module")
def chair(tmp_path_factory):
    with Ros() as ros:
        ros.watch(State, "hmi/state")
        ros.watch(String, "synthetic/face")
        folder = tmp_path_factory.mktemp("chair")
        ros.chair, (ros.address,) = start_chair(ros, folder, *ON_A_ROS_BASE)
        ros.wait_for("hmi/state")
        wait_until(lambda: _request(ros.address, "/api/act", {"do": "stop"}).status == 200)
        yield ros


def test_it_listens_on_this_computer_only(chair):
    (server,) = psutil.Process(chair.chair.pid).children()
    listening = [each.laddr.ip for each in server.net_connections("tcp") if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def test_its_own_page_is_let_in_and_cannot_be_framed(chair):
    index = _request(chair.address, "/", Origin=None)
    assert index.status == 200
    assert "frame-ancestors 'none'" in index.headers["Content-Security-Policy"]
    assert _request(chair.address, "/api/live").status == 101


@pytest.mark.parametrize(
    "origin", ["http://other.example", "http://127.0.0.1:1", "http://127.0.0.1", "null", "", None]
)
def test_a_foreign_origin_can_neither_read_nor_arm(chair, origin):
    assert _request(chair.address, "/api/live", Origin=origin).status == 403
    assert _request(chair.address, "/api/upload", b"1,2", Origin=origin).status == 403
    assert _request(chair.address, "/api/act", {"do": "arm"}, Origin=origin).status == 403
    assert not chair.wait_for("hmi/state", since_s=time.monotonic())[1].armed


@pytest.mark.parametrize("name", ["other.example", "127.0.0.1.other.example", "localhost.example"])
def test_a_foreign_host_is_refused_even_with_a_matching_origin(chair, name):
    host = f"{name}:{urlsplit(chair.address).port}"
    for path, order in (("/", None), ("/api/live", None), ("/api/act", {"do": "arm"})):
        assert (
            _request(chair.address, path, order, Host=host, Origin=f"http://{host}").status == 403
        )


def test_a_shared_page_needs_its_token(ros, tmp_path):
    addresses = start_page_alone(ros, tmp_path, "--share", "127.0.0.2")
    assert [urlsplit(address).hostname for address in addresses] == ["127.0.0.1", "127.0.0.2"]
    for address in addresses:
        welcome = _request(address, f"/?{urlsplit(address).query}")
        assert welcome.status == 200
        cookie = welcome.headers["Set-Cookie"].partition(";")[0]
        for path, order, status in (
            ("/", None, 200),
            ("/api/live", None, 101),
            ("/api/act", {"do": "list_profiles"}, 200),
        ):
            assert _request(address, path, order).status == 403
            assert _request(address, f"{path}?token=", order).status == 403
            assert _request(address, f"{path}?token=%C3%A9", order).status == 403
            assert _request(address, path, order, Cookie=cookie[:-1]).status == 403
            assert _request(address, path, order, Cookie=cookie, Origin="null").status == 403
            assert _request(address, path, order, Cookie=cookie).status == status


@pytest.mark.parametrize(
    "order",
    [
        b"{",
        b"\xff",
        [],
        {"do": "fly"},
        {"do": "keep"},
        {"do": "skip"},
        {"do": "use_profile", "name": "../elsewhere"},
        {"do": "review", "name": "../stderr.log"},
        {"do": "restart", "course": "moon", "piloted": False},
        {"do": "adjust", "sensitivity": {"jaw": "high"}},
        {"do": "adjust", "sensitivity": {"jaw": float("nan")}},
    ],
)
def test_a_bad_order_gets_a_reason(chair, order):
    response = _request(chair.address, "/api/act", order)
    assert response.status == 400
    assert json.loads(response.text)["error"]


def _shown_s(chair):
    """Return the time of a snapshot, as the page names it in an order."""

    async def shown_s():
        address = chair.address.rstrip("/")
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{address}/api/live", origin=address) as live,
        ):
            await live.receive_json()
            await live.send_json({"screen": "drive"})
            return (await live.receive_json())["now_s"]

    return asyncio.run(shown_s())


def test_an_arm_that_was_held_up_or_overtaken_or_names_no_snapshot_is_refused(chair):
    def arm(seen_s):
        return _request(chair.address, "/api/act", {"do": "arm", "seen_s": seen_s})

    def stop():
        assert _request(chair.address, "/api/act", {"do": "stop"}).status == 200

    before_s = _shown_s(chair)
    stop()
    assert "overtaken" in arm(before_s).text
    after_s = _shown_s(chair)
    time.sleep(1.6)
    assert "held up" in arm(after_s).text
    now_s = _shown_s(chair)
    for never_shown in (None, str(now_s), now_s + 1e-6, now_s + 3600, float("nan"), True, [now_s]):
        assert "does not say what the page showed" in arm(never_shown).text
    assert not any(state.armed for state in chair.messages("hmi/state", after_s))
    chair.wait_for("hmi/state", lambda state: not state.not_ready, time.monotonic())
    assert arm(_shown_s(chair)).status == 200
    stop()


def test_nothing_can_arm_the_chair_until_a_round_is_put_aside(chair):
    def act(do, **details):
        return _request(chair.address, "/api/act", {"do": do, **details})

    async def start_a_round():
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{chair.address}api/live", origin=chair.address[:-1]) as live,
        ):
            while not (await live.receive_json()).get("electrodes"):
                await live.send_json({"screen": "calibrate"})
            assert act("calibrate", rider="Anna", labels=["jaw"], short=True).status == 200

    asyncio.run(start_a_round())
    chair.wait_for("hmi/state", lambda state: state.not_ready == "stopped for calibration")
    refusal = chair.call(SetBool, "hmi/arm", SetBool.Request(data=True))
    assert (refusal.success, refusal.message) == (False, "stopped for calibration")
    assert "finish or cancel" in act("arm", seen_s=_shown_s(chair)).text
    assert act("cancel").status == 200
    chair.wait_for("hmi/state", lambda state: not state.not_ready, time.monotonic())


def test_stop_does_not_release_the_emergency_stop(chair):
    estop = chair.node.create_publisher(Bool, "estop", 1)
    pressing = chair.node.create_timer(0.1, lambda: estop.publish(Bool(data=True)))
    chair.wait_for("hmi/state", lambda state: state.reason == "estop")
    pressing.cancel()
    assert _request(chair.address, "/api/act", {"do": "stop"}).status == 200
    order = {"do": "arm", "seen_s": _shown_s(chair)}
    assert "emergency stop" in _request(chair.address, "/api/act", order).text
    estop.publish(Bool(data=False))


def test_the_face_relaxes_when_its_browser_goes_quiet(chair):
    async def hold_a_key_and_hang():
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(f"{chair.address}api/live", origin=chair.address[:-1]) as live,
        ):
            await live.send_json({"do": "hold_face", "label": "jaw"})
            held_s, _ = chair.wait_for("synthetic/face", lambda face: face.data == "jaw")
            chair.wait_for("synthetic/face", lambda face: face.data == "rest", held_s)

    asyncio.run(hold_a_key_and_hang())


def test_a_busy_port_is_a_clear_error(ros):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        process = ros.emgchair("drive", "--port", port, stderr=subprocess.PIPE)
        _, errors = process.communicate()
    assert process.returncode == 2
    assert errors.startswith(f"emgchair: port {port} is in use")
