"""A small multilayer perceptron, run in NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from emg_common.arrays import FloatArray
from emg_common.stored import LARGEST, check_array, convert, require

_HALF = np.array(0.5)  # quicker than a Python number, which NumPy converts at each use


@dataclass(frozen=True, eq=False)
class Layer:
    #: Inputs x outputs.
    weights: FloatArray
    biases: FloatArray


class Network(tuple[Layer, ...]):
    """Tanh hidden layers and a linear output. Input scaling is folded into the first layer."""

    def outputs(self, inputs: FloatArray) -> FloatArray:
        for layer in self[:-1]:
            inputs = np.tanh(np.dot(inputs, layer.weights) + layer.biases)  # `@` is slower to start
        return np.dot(inputs, self[-1].weights) + self[-1].biases

    def probabilities(self, inputs: FloatArray) -> FloatArray:
        """Read each output as log odds."""
        return _HALF + _HALF * np.tanh(_HALF * self.outputs(inputs))

    @classmethod
    def committee(cls, members: Sequence["Network"]) -> Self:
        """Return one network that gives the mean output of several with one hidden layer."""
        firsts, lasts = zip(*members, strict=True)
        hidden = np.hstack([x.weights for x in firsts]), np.hstack([x.biases for x in firsts])
        weights = np.vstack([x.weights for x in lasts]) / len(lasts)
        return cls([Layer(*hidden), Layer(weights, np.mean([x.biases for x in lasts], 0))])

    @classmethod
    def from_stored(cls, layers: object) -> Self:
        return cls(convert(layers, list[Layer]))

    def check(self, name: str, inputs: int, outputs: int) -> None:
        for layer in self:
            width = len(layer.biases)
            check_array(f"{name}'s weights", layer.weights, (inputs, width), -LARGEST)
            check_array(f"{name}'s biases", layer.biases, (width,), -LARGEST)
            inputs = width
        require(bool(self) and inputs == outputs, f"{name} must have {outputs} outputs")
