"""Prints the electrons' moments in a snapshot: python read_snapshot.py FILE.npz"""

import sys

import numpy as np

ELECTRON_MASS = 9.1093837139e-31  # in kg
ELECTRONVOLT = 1.602176634e-19  # in J

data = np.load(sys.argv[1])
v, f = data["v_electrons"], data["f_electrons"].mean(axis=0)  # f is indexed [x, v]
density: float = f.sum() * (v[1] - v[0])
drift: float = np.average(v, weights=f)
variance: float = np.average((v - drift) ** 2, weights=f)
if "si" in data:
    temperature = ELECTRON_MASS * variance / ELECTRONVOLT
    print(f"t = {data['t']:g} s: n = {density:.4g} m^-3, u = {drift:.4g} m/s, T = {temperature:.4g} eV")
else:
    print(f"t = {data['t']:g}: n = {density:.4f}, u = {drift:.4f}, T = {variance:.4f}")
