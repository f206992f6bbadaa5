"""Levenberg-Marquardt training of a small network, in torch."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor

from emg_common.arrays import FloatArray
from emg_features.network import Layer, Network

_DAMPING_TRIES = 8
_SETTLED = 2e-3
#: A step that only just improves may be an overshoot, far from the minimum.
_SETTLED_STEPS = 2


def train_network(
    inputs: FloatArray,
    targets: FloatArray,
    hidden: Sequence[int],
    *,
    decay: float,
    logistic: bool = True,
    importance: FloatArray | None = None,
    iterations: int = 30,
    seed: int = 0,
) -> Network:
    """Fit a network to `targets`, in which NaN means that either answer will do.

    With `logistic` the outputs are log odds and the loss is cross-entropy; without, it is the
    squared error. `decay` penalises squared weights, and an input of low `importance` more so.
    """
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    scale = np.where(spread > 1e-9, 1 / np.maximum(spread, 1e-9), 0)
    if importance is not None:
        scale = scale * importance
    sizes = (inputs.shape[1], *hidden, targets.shape[1])
    problem = _Problem((inputs - mean) * scale, targets, sizes, decay, logistic)
    threads = torch.get_num_threads()
    torch.set_num_threads(1)  # the same clips then give the same profile on any number of cores
    torch.set_flush_denormal(True)  # idle neurons decay to numbers that are slow to multiply
    try:
        parameters = minimise(problem, problem.first_guess(seed), iterations)
    finally:
        torch.set_num_threads(threads)
        torch.set_flush_denormal(False)
    layers = [(m[:-1].double().numpy(), m[-1].double().numpy()) for m in problem.split(parameters)]
    weights, biases = layers[0]
    layers[0] = (weights * scale[:, None], biases - (mean * scale) @ weights)
    return Network(Layer(*each) for each in layers)


class _Problem:
    """The parameters are one vector: each layer's weights, with its biases as a last row."""

    def __init__(
        self,
        inputs: FloatArray,
        targets: FloatArray,
        sizes: Sequence[int],
        decay: float,
        logistic: bool,
    ) -> None:
        self._inputs = torch.tensor(inputs, dtype=torch.float32)
        self._targets = torch.tensor(np.nan_to_num(targets), dtype=torch.float32)
        self._counted = torch.tensor(~np.isnan(targets), dtype=torch.float32)
        self._shapes = [(rows + 1, columns) for rows, columns in pairwise(sizes)]
        self._logistic = logistic
        self._decay = torch.full(
            (sum(rows * columns for rows, columns in self._shapes),), float(decay)
        )
        for layer in self.split(self._decay):
            layer[-1] *= 0.05

    def split(self, parameters: Tensor) -> list[Tensor]:
        parts = torch.split(parameters, [rows * columns for rows, columns in self._shapes])
        return [part.view(shape) for part, shape in zip(parts, self._shapes, strict=True)]

    def first_guess(self, seed: int) -> Tensor:
        generator = torch.Generator().manual_seed(seed)
        layers = [torch.randn(s, generator=generator) / s[0] ** 0.5 for s in self._shapes]
        return torch.cat([layer.flatten() for layer in layers])

    def loss(self, parameters: Tensor) -> float:
        _, outputs = self._forward(self.split(parameters))
        if self._logistic:
            errors = torch.nn.functional.softplus(outputs) - self._targets * outputs
        else:
            errors = (outputs - self._targets) ** 2 / 2
        return float((errors * self._counted).sum() + (self._decay * parameters**2).sum() / 2)

    def linearise(self, parameters: Tensor) -> tuple[Tensor, Tensor]:
        """Return the Gauss-Newton matrix and the gradient."""
        layers = self.split(parameters)
        fed, outputs = self._forward(layers)
        predicted = outputs.sigmoid() if self._logistic else outputs
        curvature = predicted * (1 - predicted) if self._logistic else torch.ones_like(outputs)
        errors = (predicted - self._targets) * self._counted
        matrix, gradient = torch.diag(self._decay), self._decay * parameters
        for output in range(outputs.shape[1]):
            # Rows that are already right beyond doubt add nothing.
            rows = errors[:, output].abs() > (1e-4 if self._logistic else 0)
            jacobian = _jacobian(layers, [values[rows] for values in fed], output)
            gradient += errors[rows, output] @ jacobian
            jacobian *= curvature[rows, output, None].sqrt()
            matrix += jacobian.T @ jacobian
        return matrix, gradient

    def _forward(self, layers: list[Tensor]) -> tuple[list[Tensor], Tensor]:
        """Return what each layer was fed, with a column of ones, and the outputs."""
        fed: list[Tensor] = []
        values = self._inputs
        for layer in layers:
            fed.append(torch.nn.functional.pad(values.tanh() if fed else values, (0, 1), value=1))
            values = fed[-1] @ layer
        return fed, values


def _jacobian(layers: list[Tensor], fed: list[Tensor], output: int) -> Tensor:
    """Return the slope of one output by each parameter, for each row, by back-propagation."""
    slope = torch.zeros(len(fed[0]), layers[-1].shape[1])
    slope[:, output] = 1
    parts = []
    for layer, values in zip(reversed(layers), reversed(fed), strict=True):
        parts.append((values[:, :, None] * slope[:, None, :]).flatten(1))
        slope = (slope @ layer[:-1].T) * (1 - values[:, :-1] ** 2)
    return torch.cat(parts[::-1], dim=1)


def minimise(problem: _Problem, parameters: Tensor, iterations: int) -> Tensor:
    damping, loss = 30.0, problem.loss(parameters)
    identity, poor_steps = torch.eye(len(parameters)), 0
    for _ in range(iterations):
        matrix, gradient = problem.linearise(parameters)
        for _ in range(_DAMPING_TRIES):
            trial = parameters - torch.linalg.solve_ex(matrix + damping * identity, gradient)[0]
            if (trial_loss := problem.loss(trial)) < loss:
                break
            damping *= 4
        else:
            break
        poor_steps = poor_steps + 1 if 1 - trial_loss / loss < _SETTLED else 0
        parameters, loss, damping = trial, trial_loss, damping / 3
        if poor_steps >= _SETTLED_STEPS and damping < 1:
            break
    return parameters
