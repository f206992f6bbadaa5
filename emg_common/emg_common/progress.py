"""Progress of long work, on standard error."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], description: str, total: int | None = None) -> Iterable[T]:
    """Yield `items`, showing a bar once the work has taken more than a second."""
    from tqdm import tqdm  # only here, so that the live chair does without it

    return tqdm(items, desc=description, total=total, delay=1.0, mininterval=0.5, leave=False)
