"""All that the page knows and can do, apart from HTTP. It lives in the server's thread."""

import asyncio
import contextlib
import math
import time
from collections import deque
from dataclasses import asdict
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus

from emg_access.method import METHODS
from emg_classifier.profile import METHOD, load_profile
from emg_common.errors import UserError
from emg_common.ros.codec import from_message
from emg_common.tones import sound_problem
from emg_driver.blocks import Block
from emg_driver.quality import Quality
from emgchair.chair_choices import changing_choices, read_choices
from emgchair.guided.method_steps import method_steps
from emgchair.guided.round import duration_s
from emgchair.guided.steps import round_steps
from emgchair.page import readings
from emgchair.page.calibrating import Calibrating
from emgchair.page.client import ChairClient
from emgchair.page.fitting import Fitting
from emgchair.page.library import find_recordings, survey
from emgchair.page.practice import Practice, describe_course
from emgchair.page.profile_folder import ProfileFolder
from emgchair.page.profile_list import list_profiles
from emgchair.page.profiles import Profiles
from emgchair.page.teaching import Teaching
from emgchair.page.worker import run_job
from emgchair.profile_names import rider_of
from wheelchair_base.course import COURSES
from wheelchair_hmi.intent import GESTURES

#: An order to arm that was given on an older picture than this has been held up on its way.
_LATE_ORDER_S = 1.5
_SNAPSHOTS_KEPT = 1000
#: A button that the face's mouse held down is clicked as the rider leaves the computer.
_MOUSE_LINGERS_S = 1.0
_SOUND_CHECK_S, _SILENT_CHECK_S = 60.0, 5.0
#: The parts whose errors on `diagnostics` a carer must know of, and how long one is shown.
_WARNING_PARTS, _WARNING_S = ("relay", "bag"), 3.0
_PROFILE_ARRIVES_S = 5.0


class Backend:
    def __init__(
        self, client: ChairClient, shelf: ProfileFolder, profile: str, playing: Path | None
    ) -> None:
        self._client, self._playing = client, playing
        self.viewers = 0
        self.shelf = shelf
        self.fitting = Fitting()
        self.practice = Practice(client)
        self.profiles = Profiles(client, self.fitting, shelf, profile)
        self.calibrating = Calibrating(client, shelf, self.profiles, self.practice)
        self.teaching = Teaching(client, shelf, self.profiles)
        #: What each browser shows.
        self._screens: dict[object, str] = {}
        self._choices = read_choices(shelf.folder)
        self.fitting._unused = frozenset(self._choices.unused_channels)
        self._warnings_s: dict[str, float] = {}
        self._silence = ""
        self._started_s, self._stopped_s = time.monotonic(), -math.inf
        self._shown_s: deque[float] = deque(maxlen=_SNAPSHOTS_KEPT)

    def update(self) -> None:
        """Take in what has arrived."""
        client = self._client
        client.watching = bool(self.viewers)
        if "calibrate" not in self._screens.values() and len(self._screens) == self.viewers:
            self.calibrating.pause()  # nobody can see what is being asked
        while client.samples:
            with contextlib.suppress(UserError, ValueError):  # the chair reports a bad signal
                block, _ = from_message(Block, client.samples.popleft())
                self.fitting.push(block)
                self.calibrating.push(self.fitting._used(block))
        while client.reports:
            for status in client.reports.popleft().status:
                if status.hardware_id in _WARNING_PARTS and status.level == DiagnosticStatus.ERROR:
                    self._warnings_s[status.message] = time.monotonic()
                for pair in status.values:
                    if pair.key == "quality" and pair.value.upper() in Quality.__members__:
                        self.fitting.note(status.hardware_id, Quality[pair.value.upper()])
        self.practice.update()

    def constants(self) -> dict[str, Any]:
        steps = [
            asdict(full) | {"full_s": duration_s([full]), "short_s": duration_s([short])}
            for full, short in zip(round_steps(), round_steps(short=True), strict=True)
        ]
        courses = {name: describe_course(name) for name in (*COURSES, "home")}
        methods = {method: duration_s(method_steps(method)) for method in METHODS}
        return {"steps": steps, "courses": courses, "gestures": GESTURES, "method_s": methods}

    def snapshot(self, since_s: float = math.inf) -> dict[str, Any]:
        """Return what holds now, with the meters' peaks `since_s`. What has gone quiet is None."""
        client, now_s, name = self._client, time.monotonic(), self.profiles._name
        self._shown_s.append(now_s)
        self._warnings_s = {
            text: s for text, s in self._warnings_s.items() if now_s - s < _WARNING_S
        }
        return {
            "now_s": now_s,
            **readings.read(client, since_s),
            "electrodes": self.fitting.electrodes(),
            "profile": self.profiles.describe(),
            "rider": rider_of(name),
            "unconfirmed": self._is_saved(name) and name not in self._choices.confirmed,
            "calibration": self.calibrating.describe(),
            "held": bool(client.hold),
            "practice": self.practice.describe(),
            "synthetic": client.synthetic,
            "can_calibrate": client.has("classifier"),
            "silence": self._silence,
            "warnings": list(self._warnings_s),
        }

    async def stop(self) -> None:
        self._stopped_s = time.monotonic()
        self.practice.note_stop()
        self.calibrating.pause()
        await self._client.stop()

    async def arm(self) -> None:
        self._refuse_while_calibrating()
        await self._client.arm()

    async def hold_face(self, label: str) -> None:
        if label in ("rest", *GESTURES) and not self._client.hold:
            await self.practice.hold_face(label)

    async def restart(self, course: str, piloted: bool) -> None:
        self._refuse_while_calibrating()
        await self.practice.restart(course, piloted)

    async def calibrate(
        self, rider: str, labels: list[str], short: bool, method: str = METHOD, tremor: bool = False
    ) -> None:
        if self.fitting.montage is None:
            raise UserError("no signal is arriving; see Fit")
        if not all(label in GESTURES for label in labels):
            raise UserError(f"the gestures are {', '.join(GESTURES)}")
        self._refuse_while_calibrating()
        await self.calibrating.start(rider, labels, short, method, tremor)

    def recordings(self) -> dict[str, Path]:
        return find_recordings(Path.cwd(), self.shelf.folder / "clips", self._playing)

    async def review(self, path: Path, profile: str = "", rate_hz: str = "") -> Any:
        """Show what a ride did. Decode afresh with `profile`: "in use", "own", or a saved one."""
        while not self._client.profile_json and self._client.has("classifier"):
            if time.monotonic() - self._started_s > _PROFILE_ARRIVES_S:
                break
            await asyncio.sleep(0.1)
        text = self._client.profile_json if self.profiles.current else ""
        if profile not in ("", "in use", "own"):
            text = load_profile(self.shelf.find(profile)).to_json()
        try:
            rate_hz = rate_hz and str(float(rate_hz))
        except ValueError:
            raise UserError("--rate must be a number") from None
        view = {"": "ride", "own": ""}.get(profile, "chosen")
        job = {"path": str(path), "profile": text, "view": view, "rate_hz": rate_hz}
        return await run_job({"kind": "review", **job})

    async def retrain(self, ride: Path, marks: list[Any], round_name: str) -> Any:
        self._refuse_while_calibrating()
        return await self.teaching.retrain(ride, marks, round_name)

    def _refuse_while_calibrating(self) -> None:
        if self._client.hold and self.calibrating.stage != "idle":
            raise UserError("finish or cancel the calibration first")
        if self._client.hold:
            raise UserError("wait until the training is done")

    def _refuse_if_late(self, seen_s: object) -> None:
        """`seen_s` is the `now_s` of the snapshot that the browser showed."""
        oldest_s = max(self._stopped_s, time.monotonic() - _LATE_ORDER_S)
        if isinstance(seen_s, float) and seen_s < oldest_s:
            raise UserError("that press was overtaken, or held up on its way; press it again")
        if seen_s not in self._shown_s:
            raise UserError("that order does not say what the page showed; reload the page")

    def _refuse_the_face(self) -> None:
        """A browser cannot tell the face's mouse from the carer's."""
        if time.monotonic() - self._client.computer_s < _MOUSE_LINGERS_S:
            raise UserError("the rider is working the computer; press Stop to take over")

    async def _check_sound(self) -> None:
        """Not while tones matter, as some sound cards take one player at a time."""
        while True:
            state = self._client.latest("hmi/state")
            if self.viewers and not self._client.hold and not (state and state.armed):
                self._silence = await asyncio.to_thread(sound_problem)
                await asyncio.sleep(_SILENT_CHECK_S if self._silence else _SOUND_CHECK_S)
            await asyncio.sleep(0.2)

    def _is_saved(self, name: str) -> bool:
        return Path(self._client.profile_path) == self.shelf.folder / f"{name}.json"

    def _reread_choices(self) -> None:
        self._choices = read_choices(self.shelf.folder)

    def _use_channel(self, name: str, used: bool) -> None:
        self._refuse_while_calibrating()
        unused = self.fitting._unused - {name} if used else self.fitting._unused | {name}
        channels = self.fitting.montage[1] if self.fitting.montage else ()
        if name not in channels:
            raise UserError(f"the signal has no input {name!r}")
        if set(channels) <= unused:
            raise UserError("at least one input must stay on")
        with changing_choices(self.shelf.folder) as choices:
            choices.unused_channels = sorted(unused)
        self.fitting._unused = unused

    def _list_profiles(self) -> dict[str, Any]:
        return {
            "names": self.shelf.names(),
            "folder": str(self.shelf.folder),
            "profiles": list_profiles(self.shelf.folder),
            "rounds": self.calibrating._unfinished(),
        }

    def _list_recordings(self) -> dict[str, Any]:
        found, whole = survey(Path.cwd(), self.shelf.folder / "clips", self._playing)
        return {"names": list(found), "whole": whole, "folder": str(Path.cwd())}

    async def _trigger(self, name: str) -> dict[str, str]:
        return {"message": await self._client.trigger(name)}
