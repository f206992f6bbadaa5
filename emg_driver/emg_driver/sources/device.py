"""What all amplifiers share: a reader thread, the count of samples, notices and reconnecting."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.recordings import ReadOptions
from emg_driver.recordings.channels import Channel, choose_channels
from emg_driver.sources.base import Source
from emg_driver.sources.frame_clock import FrameClock, Frames

#: How long a device has to answer, which leaves time to start and report within 5 s.
ANSWER_S = 3.0
#: Each block has a fixed cost downstream, so frames are gathered for this long.
POLL_S = 0.02
#: Frames that are overdue are looked for more often, so that we add little to a stall.
_OVERDUE_S = (0.1, 0.5)
_EAGER_POLL_S = 0.004
_SILENCE_S = 3.0
#: BrainFlow takes over 4 s to release a Muse, which stays connected if that is cut short.
_RELEASE_S = 15.0
_RETRY_S = 0.5
_LOSS_NOTICE_S = 1.0
_BURST_S = 0.15
_BURSTS_TO_TELL = 2
_MOST_BLOCKS = 3000  # a minute's worth; a reader further behind gets a gap
_MOST_NOTICES = 100


class Connection(ABC):
    """One session with a device. Making it raises `UserError`, and leaves nothing open."""

    rate_hz: float
    channels: Sequence[Channel]
    #: The frames in one lap of its counter, or 1 if it has none.
    lap = 1
    #: What the user should be told once.
    remarks: Sequence[str] = ()
    #: How late the last frames were, where the device's own stamps tell.
    late_s = 0.0
    burst_advice = "use a shorter chunk or a better link"
    #: An address that finds this device and no other, where the one given might.
    own_address = ""
    #: Why there is no such address, or "".
    anonymous = ""

    @abstractmethod
    def poll(self) -> Frames | None:
        """Return what has arrived, without waiting. Raise `OSError` if the device has gone."""

    @abstractmethod
    def close(self) -> None:
        """Release the device, whatever state it is in."""


class DeviceSource(Source):
    """Reads in a thread of its own, so that a busy caller cannot overflow the device's buffer."""

    def __init__(
        self,
        name: str,
        connect: Callable[[str, ReadOptions], Connection],
        address: str,
        options: ReadOptions,
    ) -> None:
        self._name = name
        connection = connect(address, options)
        own_address, self.anonymous = connection.own_address or address, connection.anonymous
        self.own_spec = name.removesuffix(address) + own_address
        self._connect = lambda: connect(own_address, options)
        try:
            self._chosen = choose_channels(connection.channels, options)
        except UserError as error:
            connection.close()
            raise UserError(f"{name}: {error}") from None
        self.rate_hz, self.channels = connection.rate_hz, self._chosen.names
        self._offered = list(connection.channels)
        #: Frames that the device took and that never arrived.
        self.lost_frames = self._told_lost = 0
        self._told_lost_s = self._heard_s = -math.inf
        self._index = self._bursts = 0
        self._notices = deque((f"{name}: {each}" for each in connection.remarks), _MOST_NOTICES)
        self._blocks: deque[Block] = deque(maxlen=_MOST_BLOCKS)
        self._failure: Exception | None = None
        self._arrival = threading.Condition()
        self._closing = threading.Event()
        self._reader = threading.Thread(target=self._run, args=[connection], name=name, daemon=True)
        self._reader.start()

    def read(self, timeout_s: float) -> Block | None:
        with self._arrival:
            self._arrival.wait_for(lambda: self._blocks or self._failure, timeout_s)
            if not self._blocks:
                if self._failure:
                    raise self._failure
                return None
            run = [self._blocks.popleft()]
            while self._blocks and self._blocks[0].first_index == run[-1].end_index:
                run.append(self._blocks.popleft())
        samples = np.concatenate([block.samples for block in run])
        return Block(self.rate_hz, self.channels, run[0].first_index, samples)

    def notices(self) -> list[str]:
        lost, now_s = self.lost_frames, time.monotonic()
        if lost > self._told_lost and now_s - self._told_lost_s > _LOSS_NOTICE_S:
            self._tell(f"lost {lost - self._told_lost} frames ({lost} in all)")
            self._told_lost, self._told_lost_s = lost, now_s
        return [self._notices.popleft() for _ in range(len(self._notices))]

    def close(self) -> None:
        self._closing.set()
        self._reader.join(_RELEASE_S)

    def _tell(self, text: str) -> None:
        self._notices.append(f"{self._name}: {text}")

    def _run(self, connection: Connection | None) -> None:
        try:
            while connection:
                try:
                    self._follow(connection)
                finally:
                    connection.close()
                connection = self._reconnect()
        except Exception as error:  # for `read` to raise, which stops the chair
            with self._arrival:
                self._failure = error
                self._arrival.notify_all()

    def _follow(self, connection: Connection) -> None:
        """Hand over its frames until it is lost or closed."""
        clock = FrameClock(self.rate_hz, connection.lap)
        opened_s = polled_s = time.monotonic()
        while True:
            try:
                frames = connection.poll()
            except OSError:
                self._tell("was unplugged or switched off; waiting for it to come back")
                break
            now_s = time.monotonic()
            if frames is not None and len(frames.samples):
                if self._heard_s < opened_s:
                    frames.skips[0] = self._frames_missed(frames, now_s)
                elif min(polled_s - self._heard_s, len(frames.samples) / self.rate_hz) > _BURST_S:
                    self._note_burst(len(frames.samples), connection)
                self._heard_s, self.late_s = now_s, connection.late_s
            self._hand_over(clock.push(frames, now_s, self.late_s))
            polled_s = now_s
            if now_s - max(self._heard_s, opened_s) > _SILENCE_S:
                self._tell("has gone quiet; trying to start it again")
                break
            overdue = _OVERDUE_S[0] < now_s - self._heard_s < _OVERDUE_S[1]
            if self._closing.wait(_EAGER_POLL_S if overdue else POLL_S):
                break
        self._hand_over(clock.release())

    def _frames_missed(self, first: Frames, now_s: float) -> int:
        """Return the gap before a session's first frames. Only the clock spans two sessions."""
        if not self._index:
            return 0
        return max(round((now_s - self._heard_s) * self.rate_hz) - first.span, 1)

    def _note_burst(self, frames: int, connection: Connection) -> None:
        self._bursts += 1
        if self._bursts == _BURSTS_TO_TELL:
            self._tell(
                f"samples come in bursts of {frames / self.rate_hz:.1f} s, which loses none but "
                f"is too late for driving; {connection.burst_advice}"
            )

    def _hand_over(self, arrivals: list[Frames]) -> None:
        if not arrivals:
            return
        with self._arrival:
            for samples, skips in arrivals:
                chosen = self._chosen.take(samples)
                for start, stop in pairwise(sorted({0, *np.flatnonzero(skips), len(skips)})):
                    lost = int(skips[start])
                    block = Block(
                        self.rate_hz, self.channels, self._index + lost, chosen[start:stop]
                    )
                    self._blocks.append(block)
                    self._index = block.end_index
                    self.lost_frames += lost
            self._arrival.notify_all()

    def _reconnect(self) -> Connection | None:
        told = ""
        while not self._closing.wait(_RETRY_S):
            if self.anonymous:
                raise UserError(f"{self._name} was lost. It {self.anonymous}")
            try:
                connection = self._connect()
            except UserError as error:
                problem = str(error)
            else:
                same_rate = math.isclose(connection.rate_hz, self.rate_hz, rel_tol=0.03)
                if same_rate and list(connection.channels) == self._offered:
                    self._tell("is back")
                    return connection
                connection.close()
                problem = "another device is there now, with other channels or another rate"
            if problem != told:
                self._tell(told := problem)
        return None
