"""Prints the electrons' moments in a snapshot: python read_snapshot.py FILE.npz"""

import sys

import numpy as np

data = np.load(sys.argv[1])
v, f = data["v_electrons"], data["f_electrons"].mean(axis=0)  # f is indexed [x, v]
density: float = f.sum() * (v[1] - v[0])
drift: float = np.average(v, weights=f)
temperature: float = np.average((v - drift) ** 2, weights=f)
print(f"t = {data['t']:g}: n = {density:.4f}, u = {drift:.4f}, T = {temperature:.4f}")
