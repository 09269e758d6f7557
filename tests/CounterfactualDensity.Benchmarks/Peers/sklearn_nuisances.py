"""Cross-fits the nuisances with scikit-learn's forests and prints the seconds that took, reading and imports left out.

Usage: python3 sklearn_nuisances.py DATA.csv, with the columns of `cfdensity simulate shape`.
"""
import sys
import time

import numpy as np
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.model_selection import StratifiedKFold

FOREST = dict(n_estimators=100, max_features="sqrt", min_samples_leaf=35, max_samples=0.4, n_jobs=-1, random_state=1)

table = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
x, arm, y = table[:, :-2].astype(np.float32), table[:, -2].astype(int), table[:, -1]
cosines = np.sqrt(2) * np.cos(np.pi * np.outer((y - y.min()) / np.ptp(y), np.arange(1, 16)))
propensity = np.empty(len(y))
expected = np.empty((2, *cosines.shape))

start = time.perf_counter()
for train, test in StratifiedKFold(5, shuffle=True, random_state=1).split(x, arm):
    propensity[test] = RandomForestClassifier(**FOREST).fit(x[train], arm[train]).predict_proba(x[test])[:, 1]
    for level in (0, 1):
        rows = train[arm[train] == level]
        expected[level, test] = RandomForestRegressor(**FOREST).fit(x[rows], cosines[rows]).predict(x[test])
print(time.perf_counter() - start)
