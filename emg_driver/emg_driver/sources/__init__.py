"""Sources of samples as they happen, chosen by name."""

from emg_driver.recordings import ReadOptions
from emg_driver.sources.base import Source

__all__ = ["Source", "open_source"]


def open_source(spec: str, options: ReadOptions | None = None) -> Source:
    """Open `synthetic`, `synthetic:SEED` or a recording's path."""
    from emg_driver.sources.paced import RecordingSource, SyntheticSource

    options = options or ReadOptions()
    kind, _, argument = spec.partition(":")
    if kind == "synthetic":
        return SyntheticSource(argument)
    return RecordingSource(spec, options)
