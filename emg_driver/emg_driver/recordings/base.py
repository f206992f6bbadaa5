"""What every recording offers."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from emg_driver.blocks import Block
from emg_driver.errors import UserError


class Recording(ABC):
    """A file of samples. It holds nothing open, and can be read any number of times."""

    path: Path
    rate_hz: float
    channels: tuple[str, ...]

    def blocks(self) -> Iterator[Block]:
        """Yield the samples in large blocks, none empty. A gap is a jump in `first_index`."""
        with reading(self.path):
            yield from self._blocks()

    @abstractmethod
    def _blocks(self) -> Iterator[Block]:
        """Do the work of `blocks`. A `UserError` need not name the file."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to read `path` into one message that starts with its name."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{path}: {error}") from error
    except FileNotFoundError as error:
        raise UserError(f"{path}: no such file or folder") from error
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise UserError(f"{path}: cannot read it: {cause}") from error
