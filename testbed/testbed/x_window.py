"""A real window on a private Xvfb server, which notes the clicks and keys that reach it."""

import os
import subprocess

from Xlib import X, display

_SIZE_PX = 1000


class Window:
    def __enter__(self):
        read_end, write_end = os.pipe()
        screen = ["-screen", "0", f"{_SIZE_PX}x{_SIZE_PX}x24"]
        command = ["Xvfb", "-displayfd", str(write_end), "-nolisten", "tcp", "-r", *screen]
        self._server = subprocess.Popen(command, pass_fds=[write_end], stderr=subprocess.DEVNULL)
        os.close(write_end)
        with os.fdopen(read_end) as pipe:
            self.name = f":{int(pipe.readline())}"
        self._display = display.Display(self.name)
        mask = X.ButtonPressMask | X.ButtonReleaseMask | X.KeyPressMask | X.KeyReleaseMask
        self._window = self._display.screen().root.create_window(
            0, 0, _SIZE_PX, _SIZE_PX, 0, X.CopyFromParent, event_mask=mask
        )
        self._window.map()
        self._window.set_input_focus(X.RevertToParent, X.CurrentTime)
        self._display.sync()
        self._events = []
        return self

    def __exit__(self, *_):
        self._display.close()
        self._server.terminate()
        self._server.wait()

    def _details(self, kind):
        self._display.sync()
        while self._display.pending_events():
            self._events.append(self._display.next_event())
        return [event.detail for event in self._events if event.type == kind]

    @property
    def clicks(self):
        """How often the left button has gone down."""
        return self._details(X.ButtonPress).count(1)

    @property
    def text(self):
        """What a text field would now hold."""
        text = ""
        for code in self._details(X.KeyPress):
            symbol = self._display.keycode_to_keysym(code, 0)
            text = text[:-1] if symbol == 0xFF08 else text + chr(symbol & 0xFF)
        return text

    @property
    def anything_down(self):
        buttons = self._window.query_pointer().mask & X.Button1Mask
        return bool(buttons or any(self._display.query_keymap()))

    @property
    def pointer(self):
        where = self._window.query_pointer()
        return where.root_x, where.root_y
