"""LibEMG's half of `against_libemg.py`. It runs in LibEMG's venv: one job for each line read."""

import sys
import time
from itertools import count, islice

import numpy as np
from libemg.emg_predictor import EMGClassifier
from libemg.feature_extractor import FeatureExtractor
from libemg.utils import get_windows
from scipy.signal import butter, sosfilt

signal, rate_hz = np.load(sys.argv[1]), float(sys.argv[2])
block_samples, live_blocks = int(sys.argv[3]), int(sys.argv[4])
window_samples = round(0.4 * rate_hz)
band_pass = butter(4, (20, 120), "bandpass", fs=rate_hz, output="sos")
extractor = FeatureExtractor()
names = extractor.get_feature_groups()["HTD"]


def features_of(samples):
    windows = get_windows(sosfilt(band_pass, samples, axis=0), window_samples, block_samples)
    return extractor.extract_features(names, windows)


def decisions():
    state = np.zeros((len(band_pass), 2, signal.shape[1]))
    window = np.zeros((window_samples, signal.shape[1]))
    for start in count(0, block_samples):
        block, state = sosfilt(band_pass, signal[start : start + block_samples], axis=0, zi=state)
        window = np.concatenate([window[block_samples:], block])
        yield classifier.run(extractor.extract_features(names, window.T[None]))


# The labels mean nothing: what the network has learned does not change its cost.
training = features_of(signal[:15_000])
labels = np.arange(len(training[names[0]])) % 3
classifier = EMGClassifier("MLP", model_parameters={"hidden_layer_sizes": (12,)})
classifier.fit({"training_features": training, "training_labels": labels})

stream = decisions()
jobs = {
    "live": lambda: list(islice(stream, live_blocks)),
    "hour": lambda: classifier.run(features_of(signal)),
}
for line in sys.stdin:
    start_s = time.process_time()
    jobs[line.strip()]()
    print("seconds", time.process_time() - start_s, flush=True)
