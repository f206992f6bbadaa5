"""How far behind a stream has fallen, by its sender's stamps or by the count of its samples."""

import math
from collections import deque
from itertools import pairwise

#: Older than this at the start, a stream is late already.
_USUAL_AT_MOST_S = 0.5
#: Stamps further than this from every clock of ours are on a clock of their own.
_SAME_CLOCK_S = 60.0
_CRYSTAL_DRIFT = 2e-4
#: An amplifier's rate may be this far under what it says. A Cyton's was seen 0.12 % off.
_RATE_ERROR = 2e-3
#: A sender that stamps by counting samples falls behind by each packet that it loses. So a step of
#: this size that stays is taken for loss. A creep, or a longer step, is lateness.
_LOSS_STEP_S = (0.03, 0.5)
_SLACK_S = 0.01
#: A steep creep looks like one loss after another. No link that can be driven on loses so much.
_LOSS_SHARE = 0.075
#: Packets can be late but never early, so the youngest in this long shows the age without jitter.
_WINDOW_S = 0.3


class Lateness:
    def __init__(self, drift: float = _CRYSTAL_DRIFT) -> None:
        self._drift = drift
        #: Set once the stamps have shown a loss. From then on they are believed in full.
        self.stamps_show_loss = False
        self._usual_s = self._at_s = math.nan
        self._least_s = -math.inf
        self._clock = 0
        self._allowance_s = _LOSS_STEP_S[1]
        #: The time and the age of each arrival, in the last window and the one before it.
        self._recent: deque[tuple[float, float]] = deque()
        self._older: deque[tuple[float, float]] = deque()

    def late_s(self, stamp_s: float, clocks_s: tuple[float, ...], shared: bool) -> float:
        """Take the newest stamp, and the time by each clock that a sender might use.

        The clocks are `shared` if the sender runs on this computer.
        """
        if not math.isfinite(stamp_s):
            return 0.0
        if math.isnan(self._usual_s):
            self._begin(stamp_s, clocks_s, shared)
        now_s = clocks_s[self._clock]
        age_s = now_s - stamp_s
        drift_s = self._drift * (now_s - self._at_s)
        lost_s = 0.0 if self.stamps_show_loss else self._lost_s(now_s, age_s)
        allowance_s = min(self._allowance_s + _LOSS_SHARE * (now_s - self._at_s), _LOSS_STEP_S[1])
        lost_s = min(lost_s, allowance_s)
        self._allowance_s = allowance_s - lost_s
        self._usual_s = max(min(self._usual_s + drift_s + lost_s, age_s), self._least_s)
        self._at_s = now_s
        return max(age_s - self._usual_s, 0.0)

    def _lost_s(self, now_s: float, age_s: float) -> float:
        recent, older = self._recent, self._older
        recent.append((now_s, age_s))
        while now_s - recent[0][0] > _WINDOW_S:
            older.append(recent.popleft())
        while older and older[-1][0] - older[0][0] > _WINDOW_S:
            older.popleft()
        step_s = min(age for _, age in recent) - min((age for _, age in older), default=math.inf)
        if step_s < _LOSS_STEP_S[0]:
            return 0.0
        ages_s = [age for _, age in (*older, *recent)]
        if max(after - before for before, after in pairwise(ages_s)) < _LOSS_STEP_S[0]:
            return 0.0  # no packet came after a hole
        older.clear()
        return step_s + _SLACK_S if step_s <= _LOSS_STEP_S[1] else 0.0

    def _begin(self, stamp_s: float, clocks_s: tuple[float, ...], shared: bool) -> None:
        near = [at for at, each in enumerate(clocks_s) if abs(each - stamp_s) < _SAME_CLOCK_S]
        self._clock = near[0] if near else 0
        self._at_s = clocks_s[self._clock]
        self._usual_s = self._at_s - stamp_s
        if near and shared:
            # Some senders' stamps run ahead for a while. That must not become the usual age.
            self._usual_s, self._least_s = min(self._usual_s, _USUAL_AT_MOST_S), 0.0


class Shortfall:
    """For a sender that stamps samples as it passes them on, however long they have queued.

    Only their count then shows that it passes on less than is taken.
    """

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz, self._count = rate_hz, 0
        self._lateness = Lateness(_RATE_ERROR)

    def late_s(self, frames: int, now_s: float) -> float:
        self._count += frames
        return self._lateness.late_s(self._count / self._rate_hz, (now_s,), shared=False)
