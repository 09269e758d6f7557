"""Reads a file of codes, cross-fits a sparse ridge AIPW of the mean difference, and prints it with its standard error.

Usage: python3 sklearn_ridge.py DATA.csv, whose last two columns are the arm and the outcome.
"""

import sys

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import StratifiedKFold

with open(sys.argv[1]) as file:
    codes = file.readline().count(",") - 1
    table = np.loadtxt(file, delimiter=",", dtype=[("x", np.int8, codes), ("a", np.int8), ("y", float)])
x, arm, y = sparse.csr_matrix(table["x"]).astype(float), table["a"], table["y"]

score = np.empty(len(y))
for train, test in StratifiedKFold(5, shuffle=True, random_state=1).split(x, arm):
    propensity = LogisticRegression(C=0.02, max_iter=200).fit(x[train], arm[train]).predict_proba(x[test])[:, 1]
    means = [Ridge(alpha=5).fit(x[rows], y[rows]).predict(x[test]) for rows in (train[arm[train] == a] for a in (0, 1))]
    weight = np.where(arm[test] == 1, 1 / propensity, -1 / (1 - propensity))
    score[test] = means[1] - means[0] + weight * (y[test] - np.where(arm[test] == 1, means[1], means[0]))
print(f"{score.mean():.4f} {score.std() / np.sqrt(len(y)):.4f}")
