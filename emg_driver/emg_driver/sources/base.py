"""What every source of samples offers."""

from abc import abstractmethod
from contextlib import AbstractContextManager

from emg_driver.blocks import Block


class Source(AbstractContextManager["Source"]):
    """Samples as they happen. Opening one raises `UserError` if it cannot deliver."""

    rate_hz: float
    channels: tuple[str, ...]
    #: True when a person wears it now, as opposed to a recording or the synthetic person.
    live: bool = True
    #: How late the last block was, where the device's own stamps tell.
    late_s: float = 0.0
    #: A name for `open_source` that finds this very device again, if it is a device.
    own_spec: str = ""
    #: Why no name would, or "".
    anonymous: str = ""
    #: Why it may call for help but must not arm a chair, or "".
    unfit_to_drive: str = ""

    @abstractmethod
    def read(self, timeout_s: float) -> Block | None:
        """Return the next samples, or None if none came in time. Raise `EOFError` at the end."""

    def notices(self) -> list[str]:
        """Return what the user should know now, such as lost frames or an unplugged cable."""
        return []

    def close(self) -> None:
        """Release the device, if there is one."""

    def __exit__(self, *_: object) -> None:
        self.close()
