"""The supervisor's settings. Each is a ROS parameter of the same name."""

from dataclasses import dataclass

from emg_common.errors import UserError
from emg_common.settings import Checked, setting


@dataclass(frozen=True)
class Settings(Checked):
    max_speed_mps: float = setting(0.6, "Top forward speed", (0.05, 1.5))
    speed_step_mps: float = setting(0.2, "Speed added or removed by one command", (0.05, 0.5))
    reverse_speed_mps: float = setting(0.2, "Top speed in reverse", (0.05, 0.5))
    momentary_speed_mps: float = setting(0.3, "Speed in momentary mode", (0.05, 1.0))
    spot_turn_radps: float = setting(0.5, "Turn rate on the spot", (0.1, 1.2))
    fast_turn_radps: float = setting(0.3, "Turn rate at top speed", (0.05, 1.0))
    accel_mps2: float = setting(0.4, "Acceleration", (0.1, 1.0))
    decel_mps2: float = setting(1.0, "Deceleration, other than in a stop", (0.5, 2.0))
    jerk_mps3: float = setting(3.0, "Jerk", (1.0, 10.0))
    turn_accel_radps2: float = setting(1.0, "Angular acceleration", (0.2, 3.0))
    turn_decel_radps2: float = setting(2.5, "Angular deceleration", (1.0, 5.0))
    turn_jerk_radps3: float = setting(15.0, "Angular jerk", (3.0, 50.0))

    momentary: bool = setting(False, "Move only while a gesture lasts, even with a stop gesture")
    latch_timeout_s: float = setting(20.0, "Motion lapses this long after a command", (1.0, 60.0))
    idle_timeout_s: float = setting(60.0, "A chair left standing this long disarms", (2.0, 600.0))
    sequence_gap_s: float = setting(2.0, "A pause this long ends a gesture sequence", (1.0, 5.0))

    signal_timeout_s: float = setting(0.2, "Longest silence or delay of the signal", (0.1, 1.0))
    sensor_timeout_s: float = setting(0.24, "Longest silence of a sonar or the base", (0.1, 1.0))
    replay_rate: float = setting(1.0, "Seconds of signal each second, in a replay", (0.25, 20.0))
    watch_base: bool = setting(False, "Stop unless the base publishes odom, and does as it is told")
    use_scan: bool = setting(False, "Stop unless scan is published; if it is, it is always used")
    scan_pose: tuple[float, ...] = setting(
        (), "The laser's x (m), y (m) and yaw (rad) from the axle's middle; empty asks tf", (-7, 7)
    )
    sonar_topics: tuple[str, ...] = setting((), "Range topics; stop unless each is published")
    sonar_poses: tuple[float, ...] = setting((), "x, y and yaw of each sonar in turn", (-7, 7))

    front_m: float = setting(0.55, "From the drive axle to the footplate's edge", (0.1, 1.5))
    rear_m: float = setting(0.45, "From the drive axle to the rearmost point", (0.1, 1.5))
    width_m: float = setting(0.64, "Overall width", (0.3, 1.2))
    margin_m: float = setting(0.04, "Clearance kept from obstacles", (0.02, 0.5))
    reaction_s: float = setting(0.12, "From a zero sent to the base braking", (0.05, 1.0))
    base_brake_mps2: float = setting(1.2, "The least the base brakes at, sent a zero", (0.3, 3.0))
    base_brake_radps2: float = setting(2.5, "The same for turning", (0.5, 6.0))

    simulated_base: bool = setting(False, "Nothing real moves, so a recording may arm the chair")
    start_armed: bool = setting(False, "Skip the first arming; needs simulated_base")
    stamped: bool = setting(True, "Publish TwistStamped, or else Twist")

    pause_limit_s: float = setting(
        3.0, "Trouble that lasts this long disarms; 0 never pauses", (0, 10)
    )
    lone_gesture_m: float = setting(
        0.8, "How far one gesture on its own moves the chair", (0.3, 100)
    )
    turn_limit_rad: float = setting(1.57, "How far one gesture turns the chair", (0.3, 100))

    assist: bool = setting(True, "Help with steering, if the floor is level and the laser placed")
    scan_upside_down: bool = setting(False, "The laser hangs upside down")
    base_frame: str = setting("base_link", "The tf frame at the axle's middle; empty ignores tf")
    # Every few turns of a 5.5 Hz laser take twice as long.
    scan_timeout_s: float = setting(0.45, "Longest silence of the laser", (0.1, 1.0))
    open_ground: bool = setting(False, "A scan with no returns is open ground, not a blind laser")
    scan_mask_file: str = setting("", "Keeps the laser's mask; empty is beside the profiles")

    estop_topics: tuple[str, ...] = setting((), "A topic for each stop button, besides estop")
    estop_heartbeat_s: float = setting(
        0.0, "A stop button that is silent this long is pressed; 0 learns its pace", (0, 5)
    )

    paces_mps: tuple[float, ...] = setting(
        (), "The speeds that the rider may choose from; the slowest comes first", (0.05, 1.5)
    )
    call_after_s: float = setting(
        0.0, "A signal that is lost this long calls for help; 0 never does", (0, 3600)
    )
    lock_file: str = setting("", "Remembers that the chair is locked; empty is beside the profiles")
    level_floor: bool = setting(False, "There is no drop wherever the chair can go")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start_armed and not self.simulated_base:
            raise UserError("start_armed is refused unless the base is simulated (simulated_base)")
        if self.replay_rate != 1 and not self.simulated_base:
            raise UserError("replay_rate is refused unless the base is simulated (simulated_base)")
        if 0 < self.estop_heartbeat_s < 0.1:
            raise UserError("estop_heartbeat_s must be 0, or at least 0.1")
        if max(self.paces_mps, default=0) > self.max_speed_mps:
            raise UserError(f"paces_mps must not exceed max_speed_mps, {self.max_speed_mps:g}")
        if self.paces_mps and self.momentary_speed_mps != Settings.momentary_speed_mps:
            raise UserError("paces_mps takes the place of momentary_speed_mps; give only one")
        if len(self.scan_pose) not in (0, 3):
            raise UserError("scan_pose needs three numbers: x, y and yaw")
        if len(self.sonar_poses) != 3 * len(self.sonar_topics):
            raise UserError("sonar_poses needs x, y and yaw for each of sonar_topics")

    @property
    def helps(self) -> bool:
        """Help takes the chair where its rider did not aim, and no laser sees a drop there."""
        return self.assist and self.level_floor

    def turn_rate_radps(self, speed_mps: float) -> float:
        """Return the turn rate at a speed: the faster the chair, the slower the turn."""
        share = min(abs(speed_mps) / self.max_speed_mps, 1.0)
        slowest = min(self.fast_turn_radps, self.spot_turn_radps)
        return self.spot_turn_radps + share * (slowest - self.spot_turn_radps)
