"""Gathers what the supervisor and its parts know into one `State`."""

from wheelchair_hmi.intent import Command
from wheelchair_hmi.motion.helm import Helm
from wheelchair_hmi.rider.face import Face
from wheelchair_hmi.settings import Settings
from wheelchair_hmi.state import NO_FAULT, Fault, State
from wheelchair_hmi.supervision.modes import Mode
from wheelchair_hmi.supervision.pause import Pause


def describe(
    settings: Settings,
    mode: Mode,
    stopped: Fault,
    not_ready: str,
    dismissable: str,
    face: Face,
    helm: Helm,
    pause: Pause,
) -> State:
    driving, standby, sequences = face.driving, face.standby, face.sequences
    trouble = pause.cause or NO_FAULT
    sequence, steps, done = face.progress(mode.armed, mode.at_computer)
    return State(
        mode=Mode.LOCKED if mode.locked else mode,
        armed=mode.armed,
        paused=mode is Mode.PAUSED,
        locked=mode.locked,
        computer=mode.at_computer and not standby.menu,
        simulated=settings.simulated_base,
        reason=stopped.reason,
        detail=stopped.detail,
        not_ready=not_ready,
        dismissable=dismissable,
        pause_reason=trouble.reason,
        pause_detail=trouble.detail,
        pause_count=pause.count,
        linear_mps=helm.velocity[0],
        angular_radps=helm.velocity[1],
        blocked=helm.blocked,
        blocked_side=helm.side if helm.blocked else "",
        steering_help=helm.help,
        speed_mps=driving.speed_mps,
        reverse=driving.reverse,
        momentary=settings.momentary or Command.ST not in face.intent.available,
        last_command=driving.last_command,
        command_count=driving.command_count,
        lapsed=driving.lapsed,
        sequence=sequence,
        sequence_steps=steps,
        sequence_done=done,
        arm_sequence=sequences.arm,
        disarm_sequence=sequences.disarm,
        reverse_sequence=sequences.reverse,
        computer_sequence=sequences.computer,
        menu_sequence=sequences.menu,
        call_sequence=sequences.call,
        computer_ready=standby.computer_ready,
        tool=standby.tool if mode.at_computer else "",
        menu=standby.menu.choices if standby.menu else (),
        menu_choice=standby.menu.choice if standby.menu else "",
        calling=standby.call.reason,
        paces_mps=standby.paces_mps,
        pace_mps=standby.pace_mps,
    )
