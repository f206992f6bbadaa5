"""The jaw monitor's log while it runs. A slow or full disk must not cost an alarm."""

from collections.abc import Callable
from pathlib import Path

from emg_access.jaw_monitor.episode_log import EpisodeLog
from emg_access.jaw_monitor.episodes import Episode
from emg_common.outlet import Outlet

_CLOSING_S = 5.0


class LiveLog:
    def __init__(self, path: Path, warn: Callable[[str], object]) -> None:
        self._path, self._warn, self._log = path, warn, EpisodeLog(path, live=True)
        #: Why the log is not whole, or "".
        self.problem = ""
        self._outlet: Outlet[Callable[[], None]] = Outlet(
            self._attempt, lambda _: self._fail("the disk is too slow")
        )

    def write(self, episode: Episode) -> None:
        self._outlet.put(lambda: self._log.write(episode))

    def close(self) -> None:
        self._outlet.put(self._log.close)
        self._outlet.close(_CLOSING_S)

    def _attempt(self, work: Callable[[], None]) -> None:
        try:
            work()
        except OSError as error:
            self._fail(error.strerror or str(error))

    def _fail(self, cause: str) -> None:
        if not self.problem:
            self.problem = f"cannot write {self._path}: {cause}. The alarms go on"
            self._warn(self.problem)
