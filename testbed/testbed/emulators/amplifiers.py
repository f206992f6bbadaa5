"""Serial amplifiers on real ptys, written from the makers' descriptions, not from our parsers."""

import fcntl
import math
import os
import random
import select
import struct
import termios
import threading
import time
import tty
from array import array
from contextlib import suppress

import numpy as np

UV_PER_CYTON_COUNT = 0.022351744455
_TCGETS2 = 0x802C542A


def cyton_frame(number, counts, footer=0xC0):
    channels = b"".join(int(count).to_bytes(3, "big", signed=True) for count in counts)
    return bytes([0xA0, number % 256]) + channels + bytes(6) + bytes([footer])


def p2_frame(number, counts):
    return struct.pack(">4B6HB", 0xA5, 0x5A, 2, number % 256, *counts, 1)


def chords_frame(number, counts):
    return struct.pack(f">3B{len(counts)}HB", 0xC7, 0x7C, number % 256, *counts, 1)


def spikerbox_frame(_number, counts):
    frame = bytearray(part for count in counts for part in divmod(int(count), 128))
    frame[0] |= 0x80
    return bytes(frame)


def spikerbox_message(text):
    return bytes.fromhex("ffff010180ff") + text + bytes.fromhex("ffff010181ff")


class Pty:
    """A port at `path` that can be unplugged, and comes back as another pty, as USB ports do."""

    #: The longest that a step waits for the host.
    pause_s = 0.008

    def __init__(self, path):
        self.path = str(path)
        self._link = path
        self._running = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.plug()

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._running = False
        self._thread.join()
        self.unplug()

    def plug(self):
        master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(master, False)
        fcntl.ioctl(master, termios.TIOCPKT, struct.pack("i", 1))  # to hear of the host's flush
        self._master, self._unsent = master, b""
        self._link.symlink_to(os.ttyname(self._slave))

    def unplug(self):
        if self._master is not None:
            self._link.unlink()
            os.close(self._master)
            os.close(self._slave)
            self._master = None

    @property
    def line(self):
        """The host's baud rate and stop bits."""
        settings = array("I", [0] * 64)
        fcntl.ioctl(self._master, _TCGETS2, settings)
        return settings[10], 2 if settings[2] & termios.CSTOPB else 1

    def send(self, data=b""):
        if self._master is not None:
            self._unsent += data
            with suppress(BlockingIOError):
                self._unsent = self._unsent[os.write(self._master, self._unsent) :]

    def receive(self, timeout_s):
        """Return the host's bytes, and call `on_open` when pyserial has opened the port."""
        if not select.select([self._master] * (self._master is not None), [], [], timeout_s)[0]:
            return b""
        packet = os.read(self._master, 4096)
        if packet[0] & termios.TIOCPKT_FLUSHREAD:
            self.on_open()
        return packet[1:]

    def on_open(self):
        pass

    def _run(self):
        while self._running:
            self.step()

    def step(self):
        self.receive(self.pause_s)


class Amplifier(Pty):
    """Plays `counts` round and round at its rate.

    `troubles` maps a row to ("junk", bytes), or to ("lose" | "burst" | "unplug", rows).
    `sent` lists the rows that went down the wire.
    """

    baud = 115_200
    rate_hz = 250.0
    streams_unasked = False

    def __init__(self, path, counts, troubles=(), **attributes):
        super().__init__(path)
        self.counts, self.troubles = np.asarray(counts), dict(troubles)
        self.sent, self.commands = [], b""
        self.streaming = False
        self.start_s = self._leaving_s = None
        self._row = self._counter = self._lose_until = self._hold_until = self._plug_at = 0
        self._held = self._line = b""
        vars(self).update(attributes)

    def on_open(self):
        if self.streams_unasked:
            self.start()

    def start(self):
        if self.start_s is None:
            self.start_s = time.monotonic()
        self.streaming, self._counter = True, 0

    def on_bytes(self, data):
        *lines, self._line = (self._line + data).split(b"\n")
        for line in lines:
            self.on_line(line)

    def on_line(self, line):
        pass

    def step(self):
        data = self.receive(self.pause_s)
        self.commands += data
        if data and self.line[0] == self.baud:
            self.on_bytes(data)
        if self._leaving_s is not None and not self._leave():
            return
        if self.start_s is not None:
            due = (time.monotonic() - self.start_s) * self.rate_hz
            while self._leaving_s is None and self._row < due:
                self._take_row()
        if self._row >= self._hold_until:
            self._flush()

    def _flush(self):
        if self._held and self._master is not None and self.line[0] != self.baud:
            self._held = random.Random(self._row).randbytes(len(self._held))
        self.send(self._held)
        self._held = b""

    def _take_row(self):
        kind, amount = self.troubles.get(self._row, ("", 0))
        if kind == "junk":
            self._held += amount
        elif kind == "lose":
            self._lose_until = self._row + amount
        elif kind == "burst":
            self._flush()
            self._hold_until = self._row + amount
        elif kind == "unplug":
            self._flush()
            self.streaming, self._plug_at = False, self._row + amount
            self._leaving_s = time.monotonic() + 0.02
        if self._master is None and self._row >= self._plug_at:
            self.plug()
        if self.streaming and self._row >= self._lose_until:
            self._held += self.frame(self._counter, self.counts[self._row % len(self.counts)])
            self.sent.append(self._row)
        self._row += 1
        self._counter += 1

    def _unread(self):
        return struct.unpack("i", fcntl.ioctl(self._slave, termios.FIONREAD, bytes(4)))[0]

    def _leave(self):
        """Unplug once the host has read all, as a pty would discard the rest. Say if it has."""
        if time.monotonic() < self._leaving_s or self._unread():
            return False
        self.unplug()
        self._leaving_s = None
        return True


class Cyton(Amplifier):
    footers = (0xC0,)
    daisy = False
    board_on = True
    _reset_ends_s = math.inf

    def frame(self, number, counts):
        """A stream begins with a frame of zeros, numbered 0, before its first sample."""
        start = cyton_frame(0, [0] * 8) if number == 0 else b""
        return start + cyton_frame(number + 1, counts, self.footers[number % len(self.footers)])

    def step(self):
        if self._reset_ends_s == math.inf:
            super().step()
        elif time.monotonic() < self._reset_ends_s:
            select.select([], [], [], self.pause_s)  # deaf until the reset is over
        else:
            self._reset_ends_s = math.inf
            daisy = b"On Daisy ADS1299 Device ID: 0x3E\n" * self.daisy
            self.send(b"OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\n" + daisy)
            self.send(b"LIS3DH Device ID: 0x33\nFirmware: v3.1.2\n$$$")

    def on_bytes(self, data):
        for command in data.decode("latin-1"):
            if not self.board_on:
                self.send(b"Failure: Communications timeout - Device failed to poll Host$$$")
            elif command == "v":
                self.streaming = False
                self._reset_ends_s = time.monotonic() + 0.5
            elif command == "c" and self.daisy:
                self.daisy = False
                self.send(b"daisy removed$$$")
            elif command == "d":
                self.send(b"updating channel settings to default$$$")
            elif command == "b":
                self.start()
            elif command == "s":
                self.streaming = False


class P2(Amplifier):
    baud = 57_600
    rate_hz = 256.0
    streams_unasked = True
    frame = staticmethod(p2_frame)


class Chords(Amplifier):
    """The UNO sketches of 2024: a word is all that comes until a second of silence."""

    name = b"UNO-R3"
    boot_s = 2.0
    patience_s = 1.0
    frame = staticmethod(chords_frame)
    _opened_s = _heard_s = _busy_s = 0.0

    def on_open(self):
        self._opened_s = time.monotonic()
        self.streaming &= not self.boot_s

    def on_bytes(self, data):
        if time.monotonic() > self._opened_s + self.boot_s:
            self.streaming = False
            self._line, self._heard_s = self._line + data, time.monotonic()

    def step(self):
        super().step()
        if time.monotonic() > self._busy_s and (word := self._word()) is not None:
            self.on_line(word.strip())

    def _word(self):
        if not self._line or time.monotonic() - self._heard_s < self.patience_s:
            return None
        word, self._line = self._line, b""
        return word

    def on_line(self, line):
        if line == b"WHORU":
            self.send(self.name + b"\r\n")
        elif line == b"START":
            self.start()


class NpgLite(Chords):
    """A word is a line. Stopping blinks a light for 1 s, and starting for 0.4 s."""

    name = b"NPG-LITE"
    baud, rate_hz = 230_400, 500.0
    boot_s, patience_s = 0.0, 0.1
    _starting = False

    def on_bytes(self, data):
        if self.streaming:
            self._busy_s = time.monotonic() + 1.0
        super().on_bytes(data)

    def _word(self):
        if self._starting:
            self._starting = False
            self.start()
        if b"\n" not in self._line:
            return super()._word()
        word, self._line = self._line.split(b"\n", 1)
        return word

    def on_line(self, line):
        if line in (b"START", b"STOP"):
            self._starting, self.streaming = line == b"START", False
            self._busy_s = time.monotonic() + (0.4 if self._starting else 1.0)
        else:
            self.send(self.name + b"\r\n" if line == b"WHORU" else b"UNKNOWN COMMAND\r\n")


class SpikerBox(Amplifier):
    baud = 230_400
    rate_hz = 5000.0
    streams_unasked = True
    model = b"MUSCLESS"
    channels = None

    def frame(self, number, counts):
        return spikerbox_frame(number, counts[: self.channels])

    def on_open(self):
        if self.streams_unasked:
            self.send(b"StartUp!\r\n")
        super().on_open()

    def on_line(self, line):
        if line == b"start:;":
            self.start()
        if line == b"b:;" and self.model:
            self._held += spikerbox_message(b"HWT:" + self.model + b";")
        elif line.startswith(b"conf s:10000;c:"):
            self.channels = int(line[15:-1])


def take(source, enough, timeout_s=60):
    """Return the blocks and notices of a source, once `enough(blocks)` holds."""
    blocks, notices, deadline_s = [], [], time.monotonic() + timeout_s
    while not (blocks and enough(blocks)):
        assert time.monotonic() < deadline_s, f"gave up waiting for samples: {notices}"
        if (block := source.read(0.1)) is not None:
            blocks.append(block)
        notices += source.notices()
    return blocks, notices


def first_samples(source, count):
    blocks, _ = take(source, lambda blocks: sum(map(len, blocks)) >= count)
    return np.concatenate([block.samples for block in blocks])[:count]
