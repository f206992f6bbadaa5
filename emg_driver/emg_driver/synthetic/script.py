"""Scripts for the synthetic person, such as `rest:3,jaw:2,rest:1,brow_double,rest:2`."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from emg_common.errors import UserError
from emg_driver.blocks import Block
from emg_driver.synthetic.movements import find_movement
from emg_driver.synthetic.person import DEFAULT_RATE_HZ, Person

_SHORTEST_STEP_S = 0.01
_LONGEST_SCRIPT_S = 24 * 3600
_BLOCK_SAMPLES = 32_768


class Step(NamedTuple):
    label: str
    seconds: float


def parse_script(script: str) -> list[Step]:
    """Read steps of `label` or `label:seconds`, with commas between them."""
    texts = [text.strip() for text in script.split(",") if text.strip()]
    if not texts:
        raise UserError("the script is empty; write it like rest:3,jaw:2,rest:1,brow_double")
    steps = [_parse_step(text) for text in texts]
    if sum(step.seconds for step in steps) > _LONGEST_SCRIPT_S:
        raise UserError(f"the script lasts more than {_LONGEST_SCRIPT_S // 3600} hours")
    return steps


def play(steps: Iterable[tuple[str, float]], person: Person) -> Iterator[Block]:
    """Yield the samples of `person` doing each (label, seconds), in blocks of bounded size."""
    elapsed_s, index = 0.0, 0
    for label, seconds in steps:
        person.act(label, seconds)
        elapsed_s += seconds
        while (left := round(elapsed_s * person.rate_hz) - index) > 0:
            block = person.read(min(left, _BLOCK_SAMPLES))
            index += len(block)
            yield block


def perform(script: str, seed: int = 0, take: int = 0, rate_hz: float = DEFAULT_RATE_HZ) -> Block:
    """Return the whole recording of `script`."""
    person = Person(seed, rate_hz, take)
    samples = np.concatenate([block.samples for block in play(parse_script(script), person)])
    return Block(person.rate_hz, person.channels, 0, samples)


def _parse_step(text: str) -> Step:
    label, colon, length = (part.strip() for part in text.partition(":"))
    movement = find_movement(label)
    if not colon:
        return Step(label, movement.default_s)
    try:
        seconds = float(length)
    except ValueError:
        seconds = math.nan
    if not _SHORTEST_STEP_S <= seconds < math.inf:
        raise UserError(
            f"in the step {text!r}, the colon must be followed by a number of seconds, "
            f"{_SHORTEST_STEP_S:g} or more"
        )
    return Step(label, seconds)
