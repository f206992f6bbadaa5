"""What the hand-written numerics of recognition buy: each beside the library call that it spares.

The two sides take turns on one thread, and the median counts.
"""

import os
import statistics
import subprocess
import sys
import time
import warnings

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pywt
import torch
from scipy import ndimage, signal
from sklearn.metrics import log_loss
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC

from emg_access.jaw_monitor.model import Jaw
from emg_classifier.calibrating.onsets import smooth
from emg_classifier.calibrating.training import train_network
from emg_classifier.profile import load_profile
from emg_common.arrays import quantile
from emg_features.steady import steady_features
from emg_features.wavelets import branch_matrices

RNG = np.random.default_rng(0)
#: As in calibration.
HIDDEN = (8,)


def spent_s(work, calls):
    start_s = time.process_time()
    for _ in range(calls):
        work()
    return (time.process_time() - start_s) / calls


def loading_s(statement):
    """Return what a statement costs the first time, in a process that has only NumPy."""
    code = f"import time, numpy; t = time.process_time(); {statement}; print(time.process_time()-t)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def compare(name, ours, theirs, first_use, calls=200):
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-5, atol=1e-6)
    turns = [(spent_s(ours, calls), spent_s(theirs, calls)) for _ in range(7)]
    ours_s, theirs_s = map(statistics.median, zip(*turns, strict=True))
    print(
        f"| {name} | {1e6 * ours_s:.0f} µs | {1e6 * theirs_s:.0f} µs | {theirs_s / ours_s:.1f} "
        f"| {1e3 * loading_s(first_use):.0f} ms |"
    )


def steady_by_scipy(x, rate_hz):
    hertz, power = signal.periodogram(x, rate_hz)
    power[:, -1] *= 2  # the bin at half the rate counts like any other
    slopes, low = np.diff(x), hertz <= rate_hz / 8
    sums = power.cumsum(axis=1)
    features = [
        abs(x).mean(axis=1),
        np.sqrt((x**2).mean(axis=1)),
        abs(slopes).sum(axis=1),
        np.diff(x > x.mean(axis=1, keepdims=True)).sum(axis=1),
        np.diff(slopes > 0).sum(axis=1),
        power @ hertz / sums[:, -1],
        hertz[(sums >= sums[:, -1:] / 2).argmax(axis=1)],
        power[:, low].sum(axis=1) / power[:, ~low].sum(axis=1),
    ]
    return np.stack(features, axis=1)


def signal_work():
    rows = RNG.normal(size=(13, 4))
    compare(
        "A median around a raise, against `np.quantile`",
        lambda: quantile(rows, 0.5),
        lambda: np.quantile(rows, 0.5, axis=0),
        "numpy.quantile([1.0, 2.0], 0.5)",
    )
    segments = RNG.normal(500, 80, (4, 40))
    compare(
        "A step's steady features, against SciPy's `periodogram`",
        lambda: steady_features(segments, 100),
        lambda: steady_by_scipy(segments, 100),
        "import scipy.signal",
    )
    clip = RNG.normal(size=(600, 4))
    compare(
        "A clip's moving mean, against `uniform_filter1d`",
        lambda: smooth(clip, 24),
        lambda: ndimage.uniform_filter1d(clip, 24, axis=0, mode="mirror"),
        "import scipy.ndimage",
    )
    window, matrix = RNG.normal(size=300), branch_matrices(300)[-1]
    compare(
        "A jaw window's slowest branch, against `pywt.downcoef`",
        lambda: (matrix @ window)[:-1],
        lambda: pywt.downcoef("a", window, "db7", "zero", 4),
        "import pywt",
    )


def trained_models():
    network = load_profile("demo").network
    inputs = RNG.normal(size=(1, len(network[0].weights)))
    (w1, b1), (w2, b2) = ((torch.tensor(x.weights.T), torch.tensor(x.biases)) for x in network)
    linear = torch.nn.functional.linear
    compare(
        "A step of the network, against torch",
        lambda: network.outputs(inputs),
        lambda: linear(linear(torch.from_numpy(inputs), w1, b1).tanh(), w2, b2).numpy(),
        "import torch",
    )
    points = RNG.normal(size=(600, 27))
    machine = SVC(gamma=0.05).fit(points, points[:, 0] * points[:, 1] > 0)
    learned = machine.support_vectors_, machine.dual_coef_.T, machine.intercept_
    jaw = Jaw("context", ("jaw",), np.ones(9), 0.05, *learned)
    compare(
        "The jaw monitor's machine, against scikit-learn's",
        lambda: jaw.scores(points[0]),
        lambda: machine.decision_function(points[:1]),
        "import sklearn.svm",
    )


def training():
    """Calibration's size of problem and its penalty, with a boundary that no line can follow."""
    inputs = RNG.normal(size=(16_000, 27))
    targets = inputs[:, 0] * inputs[:, 1] + np.sin(2 * inputs[:, 2]) > 0.5
    (taught, tested), (answers, truth) = np.split(inputs, 2), np.split(targets, 2)

    def ours(seed):
        network = train_network(taught, answers[:, None] * 1.0, HIDDEN, decay=1.0, seed=seed)
        return network.probabilities(tested)[:, 0]

    def theirs(seed):
        model = MLPClassifier(HIDDEN, "tanh", solver="lbfgs", alpha=1.0, random_state=seed)
        return model.fit(taught, answers).predict_proba(tested)[:, 1]

    for name, fit in (("Levenberg-Marquardt", ours), ("scikit-learn's L-BFGS", theirs)):
        start_s = time.process_time()
        losses = [log_loss(truth, fit(seed)) for seed in range(5)]
        print(
            f"{name}: {(time.process_time() - start_s) / 5:.2f} s a network; held-out loss "
            f"{statistics.median(losses):.3f}, and {max(losses):.3f} at worst"
        )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="sklearn")  # L-BFGS ends at its limit of steps
    print("| Work | Ours | Library | Its time over ours | Its first use |\n|---|--:|--:|--:|--:|")
    signal_work()
    trained_models()
    training()
