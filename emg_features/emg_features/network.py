"""A small multilayer perceptron, run in NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from emg_common.arrays import FloatArray
from emg_features.stored import numbers, rounded

_HALF = np.array(0.5)  # quicker than a Python number, which NumPy converts at each use


@dataclass(frozen=True, eq=False)
class Network:
    """Tanh hidden layers and a linear output. Input scaling is folded into the first layer."""

    #: Weights (inputs x outputs) and biases of each layer.
    layers: tuple[tuple[FloatArray, FloatArray], ...]

    def outputs(self, inputs: FloatArray) -> FloatArray:
        for weights, biases in self.layers[:-1]:
            inputs = np.tanh(np.dot(inputs, weights) + biases)  # `@` is slower to start
        weights, biases = self.layers[-1]
        return np.dot(inputs, weights) + biases

    def probabilities(self, inputs: FloatArray) -> FloatArray:
        """Read each output as log odds."""
        return _HALF + _HALF * np.tanh(_HALF * self.outputs(inputs))

    @classmethod
    def committee(cls, members: Sequence["Network"]) -> Self:
        """Return one network that gives the mean output of several with one hidden layer."""
        hidden, last = zip(*(member.layers for member in members), strict=True)
        return cls(
            (
                (np.hstack([w for w, _ in hidden]), np.hstack([b for _, b in hidden])),
                (np.vstack([w for w, _ in last]) / len(last), np.mean([b for _, b in last], 0)),
            )
        )

    def to_list(self) -> list[dict[str, Any]]:
        return [{"weights": rounded(w), "biases": rounded(b)} for w, b in self.layers]

    @classmethod
    def from_list(cls, data: list[dict[str, Any]], inputs: int, outputs: int) -> Self:
        layers = []
        for layer in data:
            width = len(layer["biases"])
            layers.append(
                (numbers(layer, "weights", (inputs, width)), numbers(layer, "biases", (width,)))
            )
            inputs = width
        if not layers or inputs != outputs:
            raise ValueError("a network has the wrong number of outputs")
        return cls(tuple(layers))
