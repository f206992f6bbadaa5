"""One line of the doctor's report."""

from dataclasses import dataclass
from enum import StrEnum


class Level(StrEnum):
    OK = "ok"
    #: Worth knowing, and no obstacle to driving.
    NOTE = "note"
    MEND = "mend"


@dataclass(frozen=True)
class Finding:
    level: Level
    #: What was checked: install, sound, extra, port, source, channel, profile, base or laser.
    part: str
    text: str

    def __str__(self) -> str:
        mark = self.level.upper() if self.level == Level.MEND else self.level
        text = "".join(filter(str.isprintable, self.text))  # devices choose some of these words
        return f"{mark:<5} {self.part:<8} {text}"
