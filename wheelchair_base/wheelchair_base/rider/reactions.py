"""What every synthetic rider has: late sight, imperfect timing, and one action at a time."""

import random
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from wheelchair_base.course import Pose
from wheelchair_hmi.state import State

#: An action yields the face's label at every step, and the steps pass as it does.
Action = Iterator[str]


class _Sight(NamedTuple):
    t_s: float
    pose: Pose
    state: State
    heard: str


class Rider(ABC):
    def __init__(self, seed: int, timing_error: float) -> None:
        self._rng, self._timing_error = random.Random(seed), timing_error
        self.reaction_s = self._rng.uniform(0.2, 0.3)
        #: True once it has stopped at the goal.
        self.finished = False
        self._sights: deque[_Sight] = deque()
        self._now_s, self._label = 0.0, "rest"
        self._action = self._ride()

    def step(self, now_s: float, pose: Pose, state: State) -> str | None:
        """Call every 20 to 50 ms. Return a label for `Person.act` when the face changes."""
        self._now_s = now_s
        self._sights.append(_Sight(now_s, pose, state, self._listen()))
        while len(self._sights) > 1 and self._sights[1].t_s <= now_s - self.reaction_s:
            self._sights.popleft()
        previous, self._label = self._label, next(self._action, "rest")
        return None if self._label == previous else self._label

    @abstractmethod
    def _ride(self) -> Action: ...

    def _listen(self) -> str:
        return ""

    @property
    def _pose(self) -> Pose:
        return self._sights[0].pose

    @property
    def _state(self) -> State:
        return self._sights[0].state

    @property
    def _heard(self) -> str:
        return self._sights[0].heard

    def _hold(self, label: str, seconds: float) -> Action:
        error = self._timing_error
        end_s = self._now_s + seconds * self._rng.uniform(1 - error, 1 + error)
        while self._now_s < end_s:
            yield label
