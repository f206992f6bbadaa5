"""Which nodes make a chair, and with what settings. `drive` and the launch files both ask here."""

from dataclasses import dataclass, field
from typing import Any

from emg_classifier.profile import METHOD
from emg_classifier.profile_file import method_of
from emg_common.errors import UserError
from wheelchair_base.course import DEFAULT_COURSE, find_course
from wheelchair_base.sim.cheap_sensors import LASERS
from wheelchair_base.whill.footprint import FRONT_M

SIMULATORS = ("sim", "gazebo")


@dataclass(frozen=True)
class Part:
    """One of the suite's nodes."""

    module: str
    #: The user's settings outrank `usual`, and `fixed` outranks both.
    fixed: dict[str, Any] = field(default_factory=dict)
    usual: dict[str, Any] = field(default_factory=dict)
    #: It needs a process of its own, to outlive the supervisor's.
    alone: bool = False
    #: The chair ends when this does.
    vital: bool = True
    #: For its own command line, if it is alone.
    arguments: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.module.rpartition(".")[2].removesuffix("_node")

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]


@dataclass(frozen=True)
class Chair:
    source: str
    profile: str
    base: str = "sim"
    course: str = DEFAULT_COURSE
    armed: bool = False
    stamped: bool = True
    #: The built-in simulator's: ideal or cheap.
    laser: str = "ideal"
    #: The synthetic person rides there and back for ever.
    laps: bool = True
    #: The bag to record into. "" names it by the time.
    record: str | None = None
    #: The port of a relay that a call for help closes, or "".
    call_relay: str = ""
    #: Start without a WHILL or a relay that is missing, so that the rider can still call for help.
    patient: bool = False

    @property
    def simulated(self) -> bool:
        return self.base in SIMULATORS

    @property
    def whill_port(self) -> str:
        return self.base.removeprefix("whill:") if self.base.startswith("whill:") else ""

    def parts(self, **supervisor: Any) -> list[Part]:
        """Return all but the source and the page. `supervisor` fixes more of its settings."""
        base, needs = self._base()
        fixed = {"simulated_base": self.simulated, "start_armed": self.armed}
        fixed |= {"stamped": self.stamped, **supervisor}
        parts = [Part("wheelchair_hmi.supervisor_node", fixed, needs)]
        if self.profile and method_of(self.profile) != METHOD:
            parts.append(Part("emg_access.scanning.scan_node", {"profile": self.profile}))
            pilot = "emg_access.scanning.pilot_node"
        else:
            parts += [
                Part("wheelchair_hmi.table_node"),
                Part("emg_classifier.classifier_node", {"profile": self.profile}),
                Part("emg_features.features_node"),
                Part("emg_driver.front_end_node"),
            ]
            pilot = "wheelchair_base.rider.pilot_node"
        parts += [SOUNDS, *base]
        if self.simulated and is_synthetic(self.source):
            parts.append(Part(pilot, {"course": self.course}, {"laps": self.laps}))
        if self.call_relay:
            relay, usual = {"port": self.call_relay}, {"patient": self.patient}
            parts.append(Part("emgchair.call_node", relay, usual, vital=False))
        return parts + recorder(self.record)

    def _base(self) -> tuple[list[Part], dict[str, Any]]:
        """Return its nodes, and the supervisor's settings for it."""
        stamped: dict[str, Any] = {"stamped": self.stamped}
        simulated: dict[str, Any] = dict.fromkeys(("use_scan", "watch_base", "level_floor"), True)
        simulated["scan_pose"] = list(LASERS[self.laser])
        if self.base == "sim":
            fixed = stamped | {"course": find_course(self.course).name, "laser": self.laser}
            part = Part("wheelchair_base.sim.simulator_node", fixed, alone=True)
            return [part], simulated
        if self.base == "gazebo":
            part = Part("wheelchair_base.gazebo.watchdog_node", stamped, alone=True)
            return [part], simulated
        if self.whill_port:
            fixed = stamped | {"port": self.whill_port}
            part = Part("wheelchair_base.whill.whill_node", fixed, {"patient": self.patient})
            return [part], {"watch_base": True, "front_m": FRONT_M}
        if self.base == "ros":
            return [], {}
        raise UserError(f"unknown base {self.base!r}; choose from sim, gazebo, ros and whill:PORT")


SOUNDS = Part("emgchair.sounds_node", vital=False)


def recorder(path: str | None) -> list[Part]:
    part = Part("emgchair.bags.recorder_node", {"path": path}, vital=False)
    return [] if path is None else [part]


def is_synthetic(source: str) -> bool:
    return source.partition(":")[0] == "synthetic"
