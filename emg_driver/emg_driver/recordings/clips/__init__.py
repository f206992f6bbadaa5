"""Clip folders: one subfolder for each label, with any number of recordings in it."""

from emg_driver.recordings.clips.clip import Clip, load_clip, tell_of_lacking
from emg_driver.recordings.clips.folders import clips_to_use, find_clips, labelled_clips

__all__ = ["Clip", "clips_to_use", "find_clips", "labelled_clips", "load_clip", "tell_of_lacking"]
