import numpy as np
import torch

from emg_classifier.calibrating.training import minimise, train_network
from emg_features.network import Network

INPUTS = np.random.default_rng(0).uniform(-1, 1, (400, 2)) * [1, 500] + [0, 2000]
XOR = ((INPUTS[:, 0] > 0) ^ (INPUTS[:, 1] > 2000))[:, None].astype(float)


def test_it_learns_what_no_line_can_part_whatever_the_units():
    network = train_network(INPUTS, XOR, (6,), decay=0.01)
    assert ((network.probabilities(INPUTS) > 0.5) == XOR).mean() > 0.97


def test_it_fits_a_curve_closely_through_two_hidden_layers():
    curve = np.sin(3 * INPUTS[:, :1])
    network = train_network(INPUTS, curve, (5, 4), decay=1e-6, logistic=False, iterations=60)
    assert abs(network.outputs(INPUTS) - curve).max() < 0.02


def test_a_target_that_is_not_a_number_teaches_nothing():
    targets = np.where(np.arange(400)[:, None] % 4 == 0, 1.0, np.nan)
    assert train_network(INPUTS, targets, (2,), decay=0.1).probabilities(INPUTS).min() > 0.9


def test_a_committee_gives_the_mean_of_its_members():
    members = [train_network(INPUTS, XOR, (3,), decay=1, iterations=3, seed=n) for n in range(3)]
    mean = np.mean([member.outputs(INPUTS) for member in members], axis=0)
    np.testing.assert_allclose(Network.committee(members).outputs(INPUTS), mean, atol=1e-9)


def test_one_step_that_barely_helps_does_not_end_the_training():
    class Valley:
        """The sixth step overshoots, and only the last two are near the minimum."""

        losses = iter([10053, 3139, 2451, 1845, 1715, 1413, 1411, 700, 250, 249.9, 249.8, 1])

        def loss(self, _parameters):
            self.last = next(self.losses)
            return self.last

        def linearise(self, _parameters):
            return torch.eye(1), torch.ones(1)

    minimise(valley := Valley(), torch.zeros(1), 30)
    assert valley.last == 249.8
