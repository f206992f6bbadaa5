"""A synthetic person: raw microvolts from two forehead and two behind-the-ear electrodes."""

from emg_driver.synthetic.body import CHANNELS
from emg_driver.synthetic.clip_folder import make_clip, write_clip_folder
from emg_driver.synthetic.movements import EVERYDAY_LABELS, LABELS
from emg_driver.synthetic.person import DEFAULT_RATE_HZ, Person
from emg_driver.synthetic.script import parse_script, perform, play

__all__ = [
    "CHANNELS",
    "DEFAULT_RATE_HZ",
    "EVERYDAY_LABELS",
    "LABELS",
    "Person",
    "make_clip",
    "parse_script",
    "perform",
    "play",
    "write_clip_folder",
]
