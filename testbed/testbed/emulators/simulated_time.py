"""Runs a serial source and its emulator, over a real pty, on a clock that never waits."""

import threading
from contextlib import contextmanager
from types import SimpleNamespace

from emg_driver.sources import chords, cyton, device, serial_device, spikerbox
from testbed.emulators import amplifiers

_TICK_S = 0.002


class SimulatedTime:
    """Time passes only while the source sleeps, and its reader sleeps only while it is read.

    So one thread runs at a time, and a run is the same however busy the machine is.
    """

    def __init__(self, monkeypatch):
        self._now_s, self._emulator = 1000.0, None
        for module in (amplifiers, chords, cyton, device, serial_device, spikerbox):
            monkeypatch.setattr(module, "time", self)
        monkeypatch.setattr(device, "threading", _taking_turns(self.sleep))

    def monotonic(self):
        return self._now_s

    def sleep(self, seconds):
        end_s = self._now_s + seconds
        while self._now_s < end_s:
            self._now_s = min(self._now_s + _TICK_S, end_s)
            self._emulator.step()

    @contextmanager
    def running(self, emulator):
        """Take the place of the emulator's own thread."""
        self._emulator, emulator.pause_s = emulator, 0.0
        try:
            yield emulator
        finally:
            emulator.unplug()


def _taking_turns(sleep):
    """Return what `DeviceSource` uses of `threading`."""
    readers_turn = threading.Event()

    class Arrival(threading.Condition):
        def wait(self, timeout=None):
            readers_turn.set()
            return super().wait()

        def notify_all(self):
            readers_turn.clear()
            super().notify_all()

    class Closing(threading.Event):
        def wait(self, timeout=None):
            if not self.is_set():
                readers_turn.wait()
                sleep(timeout)
            return self.is_set()

        def set(self):
            super().set()
            readers_turn.set()

    return SimpleNamespace(Thread=threading.Thread, Condition=Arrival, Event=Closing)
