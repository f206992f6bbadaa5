"""Runs the nodes from source to supervisor in this process, beside the chosen base."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

from emg_access.profile import AccessProfile, load_any_profile
from emg_classifier.classifier_node import ClassifierNode
from emg_classifier.profile import Profile
from emg_classifier.profile_file import options_for
from emg_common.errors import UserError
from emg_common.notices import tell
from emg_common.ros.claim import claim
from emg_common.ros.process import Ending, Process
from emg_driver.front_end import FrontEnd
from emg_driver.front_end_node import FrontEndNode
from emg_driver.recordings import ReadOptions
from emg_driver.source_node import SourceNode
from emg_driver.sources import Source, open_source
from emg_driver.sources.own_headband import open_own_source
from emg_driver.sources.paced import RecordingSource, SyntheticSource
from emg_features.features_node import FeaturesNode
from emgchair.live.bases import is_simulated, start_base
from emgchair.live.console import Console
from emgchair.live.logbook import Logbook
from emgchair.live.running_base import Base
from emgchair.sounds_node import SoundsNode
from wheelchair_base.course import DEFAULT_COURSE
from wheelchair_base.rider.pilot_node import PilotNode
from wheelchair_hmi.ros.velocity_output import SIMULATED_TOPIC
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import ROUTINE_REASONS, Reason
from wheelchair_hmi.supervisor_node import SupervisorNode
from wheelchair_hmi.table_node import TableNode

_BASE_START_S = 60.0
# Lets listeners in other processes find us, and the base come to rest, around a short clip.
_LEAD_IN_S = 1.0
_RUN_OUT_S = 0.5
NO_PROFILE = "--profile is needed; make one with `emgchair calibrate`"
#: The stops that show that someone is using the page.
_FROM_THE_PAGE = ("course_changed", Reason.PROFILE_CHANGED, Reason.ATTENDANT, Reason.CALIBRATING)


@dataclass(frozen=True)
class Plan:
    source: str
    profile: str
    base: str = "sim"
    course: str = DEFAULT_COURSE
    armed: bool = False
    seconds: float = math.inf
    read_options: ReadOptions = field(default_factory=ReadOptions)
    #: Supervisor settings by name.
    settings: dict[str, Any] = field(default_factory=dict)
    cmd_vel_topic: str = "cmd_vel"
    #: The bag to record into, or "".
    record: str = ""
    #: End at the goal, or at a stop that nobody is there to arm it after.
    until_goal: bool = False
    keep_track: bool = False
    #: Settings of the scan node by name, for a switch profile.
    scan_settings: dict[str, Any] = field(default_factory=dict)
    #: The built-in simulator's: ideal or cheap.
    laser: str = "ideal"
    #: The profile that the carer confirmed. If it fits the source, it takes the place of `profile`.
    confirmed: str = ""
    #: The port of a relay that a call for help closes, or "".
    call_relay: str = ""
    #: Start without a WHILL or a relay that is missing, so that the rider can still call for help.
    patient: bool = False


def run_chair(
    plan: Plan, start_page: Callable[[Plan, ExitStack], None] | None = None
) -> tuple[Logbook, Ending]:
    simulated = is_simulated(plan.base)
    if plan.armed and not simulated:
        raise UserError(f"--armed is only for the bases sim and gazebo, not {plan.base}")
    if not plan.source:
        raise UserError(f"--base {plan.base} needs --source, such as --source brainflow:muse_2")
    fixed: dict[str, Any] = {"simulated_base": simulated, "start_armed": plan.armed}
    Settings(**plan.settings, **fixed)  # refuses a bad one before anything starts
    first = plan.confirmed or plan.profile
    profile = _load_confirmed(first) if plan.confirmed else _load(first)
    # Before a simulator or a page of ours can reach another chair.
    topic = SIMULATED_TOPIC if simulated else plan.cmd_vel_topic
    claim(["/hmi/arm", "/" + topic.removeprefix("/")]).close()
    with ExitStack() as stack:
        options = options_for(profile, plan.read_options) if profile else plan.read_options
        opener = open_source if simulated else open_own_source
        source = stack.enter_context(opener(plan.source, options))
        FrontEnd(source.rate_hz, source.channels)  # refuses a rate that it cannot work at
        if plan.confirmed:
            fits = profile is not None and _fits(profile, first, source)
            plan = replace(plan, profile=first) if fits else plan
            profile = _load(plan.profile)
        if profile:
            profile.check_montage(source.rate_hz, source.channels)
        elif plan.confirmed and not start_page:
            raise UserError(NO_PROFILE)
        scanned = profile is not None and not isinstance(profile, Profile)
        if plan.scan_settings and not scanned:
            name = next(iter(plan.scan_settings))
            raise UserError(f"{name} is only for a switch or click profile")
        if start_page:
            start_page(plan, stack)
        base = start_base(
            plan.base, plan.course, plan.settings, bool(start_page), stack, plan.laser, plan.patient
        )
        remap = ["--ros-args", "-r", f"cmd_vel:={plan.cmd_vel_topic}"]
        process = stack.enter_context(Process(["emgchair", *remap]))
        usual = base.settings | {"level_floor": simulated}
        supervisor = SupervisorNode(process, usual | plan.settings | fixed)
        pilot_type = _add_recognition(process, plan, scanned)
        SoundsNode(process)
        if base.add_node:
            base.add_node(process)
        if plan.call_relay:
            from emgchair.call_node import CallNode

            CallNode(process, {"port": plan.call_relay, "patient": plan.patient})
        if plan.record:
            from emgchair.bags.recorder_node import RecorderNode

            RecorderNode(process, {"path": plan.record})
        ride = _Ride(plan, process, source, base, supervisor, pilot_type, bool(start_page))
        return ride.logbook, ride.run()


def _load(path: str) -> Profile | AccessProfile | None:
    return load_any_profile(path) if path else None


def _load_confirmed(path: str) -> Profile | AccessProfile | None:
    """Whatever is wrong with it, the page must still start, so that the carer can mend it."""
    try:
        return _load(path)
    except UserError as error:
        tell(str(error))
        return None


def _fits(profile: Profile | AccessProfile, path: str, source: Source) -> bool:
    try:
        profile.check_montage(source.rate_hz, source.channels)
    except UserError as error:
        tell(f"the confirmed profile {path} is not used: {error}")
        return False
    tell(f"using the confirmed profile {path}")
    return True


def _add_recognition(process: Process, plan: Plan, scanned: bool) -> type[PilotNode]:
    """Add the nodes from samples to intents. Return the pilot that can steer through them."""
    if scanned:
        from emg_access.scanning.pilot_node import ScanPilotNode
        from emg_access.scanning.scan_node import ScanNode

        ScanNode(process, {"profile": plan.profile, **plan.scan_settings})
        return ScanPilotNode
    TableNode(process)
    ClassifierNode(process, {"profile": plan.profile})
    FeaturesNode(process)
    FrontEndNode(process)
    return PilotNode


class _Ride:
    def __init__(
        self,
        plan: Plan,
        process: Process,
        source: Source,
        base: Base,
        supervisor: SupervisorNode,
        pilot_type: type[PilotNode],
        has_page: bool,
    ) -> None:
        self._plan, self._process, self._base = plan, process, base
        self._supervisor, self._has_page = supervisor, has_page
        self._unattended = plan.until_goal
        self.logbook = Logbook(process, plan.keep_track)
        self._pilot = None
        if isinstance(source, SyntheticSource) and is_simulated(plan.base):
            self._pilot = pilot_type(process, {"course": plan.course, "laps": not plan.until_goal})
        self._waits_for_base = is_simulated(plan.base) and not source.live
        self._lead_in_s = _LEAD_IN_S if isinstance(source, RecordingSource) else 0.0
        self._made_s, self._playing_s = time.monotonic(), math.inf
        SourceNode(process, {"source": plan.source}, source, self._ready)
        self._console = Console()

    def run(self) -> Ending:
        try:
            ending = self._process.run(self._poll)
        finally:
            self._console.close()
        if self._base.children:
            time.sleep(_RUN_OUT_S)
        return ending

    def _ready(self) -> bool:
        """Hold a recording back until the simulator can follow it."""
        now_s = time.monotonic()
        if now_s - self._made_s < self._lead_in_s:
            return False
        if self._waits_for_base and self._supervisor.unheard:
            return False
        self._playing_s = min(self._playing_s, now_s)
        return True

    def _poll(self) -> None:
        now_s, logbook = time.monotonic(), self.logbook
        for child in self._base.children:
            child.check()
        if self._playing_s == math.inf:
            if now_s - self._made_s > _BASE_START_S:
                unheard = " or ".join(self._supervisor.unheard)
                raise UserError(
                    f"nothing came on {unheard} from the base {self._plan.base}; "
                    "if it has no working laser, give --set use_scan=false"
                )
            return
        self._console.show(logbook.t_s, logbook.state, logbook.distance_m)
        taken_over = self._pilot is not None and not self._pilot._enabled
        if self._has_page and (taken_over or logbook.state.reason in _FROM_THE_PAGE):
            self._unattended = False
        if now_s - self._playing_s >= self._plan.seconds:
            self._process.end("shutdown", "the time is up")
        elif self._unattended and self._pilot and self._pilot.finished:
            self._process.end("shutdown", "the chair is at the goal")
        elif self._unattended and logbook.state.reason not in ("", *ROUTINE_REASONS):
            self._process.end(logbook.state.reason, logbook.state.detail)
