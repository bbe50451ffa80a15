"""Times a run from Python against the same run on the command line, in turns.

Usage: python benchmark.py [PROGRAM]. By default that is the `vlasoscope` on the PATH.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings

import vlasoscope

ROUNDS = 21
PRESETS = ["landau-weak", "landau-strong-1836", "ion-acoustic"]


def ratio(program: str, preset: str) -> float:
    began = time.perf_counter()
    vlasoscope.run(preset)
    from_python = time.perf_counter() - began
    with tempfile.TemporaryDirectory() as folder:
        # Python writes no snapshots, so the command line is spared them too.
        command = [program, "run", preset, "--set=output.snapshot_every=", "--out", folder]
        began = time.perf_counter()
        subprocess.run(command, capture_output=True, check=True)
        return from_python / (time.perf_counter() - began)


def main() -> None:
    warnings.simplefilter("ignore", vlasoscope.RunWarning)
    program = sys.argv[1] if len(sys.argv) > 1 else "vlasoscope"
    for preset in PRESETS:
        median = statistics.median(ratio(program, preset) for _ in range(ROUNDS))
        print(
            f"{preset}: Python takes {median:.2f} times the command line's time, the median of {ROUNDS} rounds"
        )


if __name__ == "__main__":
    main()
