"""Short tunes from the computer's loudspeaker.

The system's own player makes the sound, in a process of its own, so that a sound driver that
hangs or crashes cannot take the chair's process with it.
"""

import contextlib
import io
import shutil
import subprocess
import threading
import wave
from collections import deque
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

#: Notes of (hertz, seconds). 0 Hz is a pause.
Tune = Sequence[tuple[float, float]]

_RATE_HZ = 22_050
_FADE_S = 0.008
_LOUDNESS = 0.5
_PLAYERS = (("paplay", "--latency-msec=30"), ("aplay", "--quiet"))
PATIENCE_S = 2.0


def play(tune: Tune, urgent: bool = False) -> None:
    """Return at once, and play `tune` after the one that sounds now. With no device, do nothing.

    Only the newest tune waits, since a late sound misleads; but none displaces an `urgent` one.
    """
    SPEAKER.play(tuple(tune), urgent)


def sound_problem() -> str:
    """Play a moment of silence, and return why that failed, or "". A low volume does not show."""
    if Speaker().sound(((0, 0.02),)):
        return ""
    if not any(shutil.which(player) for player, _ in _PLAYERS):
        return "there is no sound, as no player is installed; install alsa-utils"
    return "there is no sound: plug in a loudspeaker, and check the computer's sound settings"


@lru_cache(maxsize=32)
def wav_bytes(tune: tuple[tuple[float, float], ...]) -> bytes:
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, _RATE_HZ, 0, "NONE", ""))
        for pitch_hz, length_s in tune:
            t_s = np.arange(round(length_s * _RATE_HZ)) / _RATE_HZ
            fade = np.clip(np.minimum(t_s, length_s - t_s) / _FADE_S, 0, 1)
            note = _LOUDNESS * fade * np.sin(2 * np.pi * pitch_hz * t_s)
            file.writeframes((32767 * note).astype("<i2").tobytes())
    return content.getvalue()


class Speaker:
    """Has a thread only while there is something to play."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._urgent: deque[Tune] = deque(maxlen=1)
        self._ordinary: deque[Tune] = deque(maxlen=1)
        self._busy = False
        self._players = deque(_PLAYERS)

    def play(self, tune: Tune, urgent: bool) -> None:
        with self._lock:
            self._ordinary.clear()
            (self._urgent if urgent else self._ordinary).append(tune)
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._drain, name="tones", daemon=True).start()

    def _drain(self) -> None:
        while True:
            with self._lock:
                waiting = self._urgent or self._ordinary
                if not waiting:
                    self._busy = False
                    return
                tune = waiting.pop()
            self.sound(tune)

    def sound(self, tune: Tune) -> bool:
        for _ in _PLAYERS:
            with contextlib.suppress(OSError, subprocess.SubprocessError):
                subprocess.run(
                    self._players[0],
                    input=wav_bytes(tune),
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    timeout=PATIENCE_S + sum(length_s for _, length_s in tune),
                    check=True,
                )
                return True
            self._players.rotate(-1)  # the one that works stays first
        return False


SPEAKER = Speaker()
