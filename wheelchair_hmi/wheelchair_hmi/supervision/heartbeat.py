"""Notices that a stop button publishes steadily, so that its silence needs no setting."""

import math
from collections import deque
from itertools import pairwise

#: A message is heard up to three times, within this long.
_SAME_WORD_S = 0.02
#: A button that only repeats itself, to be sure of being heard, has done by then.
_FEWEST_WORDS, _SHORTEST_S = 4, 1.0
_SLOWEST_S = 1.2
_MISSED_BEATS, _LEAST_PATIENCE_S = 3, 0.4


class Heartbeat:
    def __init__(self) -> None:
        #: The longest silence to allow, once it is known to be steady.
        self.patience_s = math.inf
        self._pressed = False
        self._words_s: deque[float] = deque(maxlen=round(_SHORTEST_S / _SAME_WORD_S) + 2)

    def hear(self, pressed: bool, now_s: float) -> None:
        words_s = self._words_s
        if pressed != self._pressed or (words_s and now_s - words_s[-1] > _SLOWEST_S):
            self._pressed = pressed
            words_s.clear()
        if words_s and now_s - words_s[-1] < _SAME_WORD_S:
            return
        words_s.append(now_s)
        if len(words_s) >= _FEWEST_WORDS and now_s - words_s[0] >= _SHORTEST_S:
            gaps_s = sorted(after - before for before, after in pairwise(words_s))
            patience_s = max(_MISSED_BEATS * gaps_s[len(gaps_s) // 2], _LEAST_PATIENCE_S)
            if gaps_s[-1] < patience_s:
                self.patience_s = patience_s
