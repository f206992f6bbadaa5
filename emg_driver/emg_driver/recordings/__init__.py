"""Recordings on disk, recognised by their content and read as a stream of blocks."""

from emg_driver.recordings.base import Recording
from emg_driver.recordings.formats import open_recording
from emg_driver.recordings.options import ReadOptions

__all__ = ["ReadOptions", "Recording", "open_recording"]
