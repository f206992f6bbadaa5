"""Sources of samples as they happen, chosen by name."""

from pathlib import Path
from pkgutil import resolve_name

from emg_common.errors import UserError
from emg_driver.recordings import ReadOptions
from emg_driver.sources.base import Source
from emg_driver.sources.device import DeviceSource
from emg_driver.sources.paced import RecordingSource, SyntheticSource

__all__ = ["Source", "open_source"]

#: Kind -> its `Connection`, imported when needed, and an example of what follows the colon.
DEVICES = {
    "cyton": ("cyton:Cyton", "/dev/ttyUSB0"),
    "p2": ("p2:P2", "/dev/ttyACM0"),
    "chords": ("chords:Chords", "/dev/ttyACM0"),
    "spikerbox": ("spikerbox:SpikerBox", "/dev/ttyACM0"),
    "brainflow": ("brainflow_board:BrainFlowBoard", "muse_2"),
    "lsl": ("lsl_stream:LslStream", "Muse"),
    "audio": ("sound_card:SoundCard", "default"),
}


def open_source(spec: str, options: ReadOptions | None = None) -> Source:
    """Open `synthetic`, `synthetic:SEED`, a device such as `cyton:PORT`, or a recording's path."""
    options = options or ReadOptions()
    kind, colon, argument = spec.partition(":")
    if kind == "synthetic":
        return SyntheticSource(argument)
    if kind in DEVICES and (colon or not Path(spec).exists()):
        place, example = DEVICES[kind]
        if not argument:
            raise UserError(f"say which {kind} device to use, as in {kind}:{example}")
        return DeviceSource(spec, resolve_name(f"{__name__}.{place}"), argument, options)
    if colon and kind.isalnum() and not Path(spec).exists():
        raise UserError(
            f"there is no file {spec}, and no kind of source {kind!r}; "
            f"the kinds are synthetic, {', '.join(DEVICES)}"
        )
    return RecordingSource(spec, options)
