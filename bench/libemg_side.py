"""LibEMG's half of `against_libemg.py`. It runs in LibEMG's venv: one job for each line read."""

import sys
import time
from pathlib import Path

import numpy as np
from libemg.emg_predictor import EMGClassifier
from libemg.feature_extractor import FeatureExtractor
from libemg.utils import get_windows

FEATURES = ["MAV", "RMS", "WL", "ZC", "SSC", "MNF", "MDF"]
OPTIONS = {"MNF_fs": 1000, "MDF_fs": 1000}

folder, hidden = Path(sys.argv[1]), int(sys.argv[2])
signal = np.load(folder / "signal.npy")[:, None]
extractor = FeatureExtractor()
windows = get_windows(signal[:60_000], 400, 200)
classifier = EMGClassifier("MLP", model_parameters={"hidden_layer_sizes": (hidden,)})
training = extractor.extract_features(FEATURES, windows, OPTIONS)
classifier.fit({"training_features": training, "training_labels": np.arange(len(windows)) % 3})


def one_window():
    for index in range(len(windows)):
        classifier.run(extractor.extract_features(FEATURES, windows[index : index + 1], OPTIONS))


def one_hour():
    return extractor.extract_features(FEATURES, get_windows(signal, 400, 50), OPTIONS, array=True)


for line in sys.stdin:
    start_s = time.process_time()
    values = {"window": one_window, "hour": one_hour}[line.strip()]()
    spent_s = time.process_time() - start_s
    if values is not None:
        np.save(folder / "values.npy", values)
    print("seconds", spent_s, flush=True)
