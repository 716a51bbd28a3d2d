"""Sets the accuracy and time of `sensitivity` beside SALib's, on Ishigami's function with noise of SD 2.

Usage: sensitivity.py INSECTARIUM [REPEATS]

The model has a fourth parameter that does nothing. SALib evaluates it in NumPy, once with fresh noise in every run, as is usual, and once
with the noise as a fifth factor, which is the fair comparison. Its time leaves out Python's start, and ours includes the program's.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample
from scipy.stats import norm

MODEL = "par a=0, b=0, c=0, idle=0\nwiener w\ne'=2*w\naux y=sin(a)+7*sin(b)^2+0.1*c^4*sin(a)+e\n@ total=1, dt=1\n"
NAMES = ["a", "b", "c", "idle"]
# The first-order indices and then the totals, from the closed form.
TRUTH = np.array([0.2435, 0.3432, 0, 0, 0.4326, 0.3432, 0.1891, 0])
GROUPS = 4096
RUNS = 7 * GROUPS
# The estimates, and the low and high ends of their intervals.
Indices = tuple[np.ndarray, np.ndarray, np.ndarray]


def ours(seed: int) -> Indices:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ishigami.ode"
        path.write_text(MODEL)
        ranges = [word for name in NAMES for word in ("--vary", f"{name}={-np.pi}:{np.pi}")]
        command = [sys.argv[1], "sensitivity", str(path), *ranges, "--show", "y", "--runs", str(RUNS), "--seed", str(seed), "--json"]
        found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["results"]["y"]["parameters"]
    estimates = np.array([found[name][kind] for kind in ("first", "total") for name in NAMES])
    intervals = np.array([[found[name][f"{kind}_{end}"] for end in ("low", "high")] for kind in ("first", "total") for name in NAMES])
    return estimates, intervals[:, 0], intervals[:, 1]


def salib(seed: int, noise_is_a_factor: bool) -> Indices:
    bounds = [[-np.pi, np.pi]] * 4 + [[0, 1]] * noise_is_a_factor
    problem = {"num_vars": len(bounds), "names": [*NAMES, "noise"][: len(bounds)], "bounds": bounds}
    points = sample(problem, GROUPS, calc_second_order=False, seed=seed)
    a, b, c = points.T[:3]
    noise = norm.ppf(points[:, 4]) if noise_is_a_factor else np.random.default_rng(seed).normal(size=len(points))
    found = analyze(problem, np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a) + 2 * noise, calc_second_order=False, seed=seed)
    estimates, reach = (np.concatenate([found[f"S1{part}"][:4], found[f"ST{part}"][:4]]) for part in ("", "_conf"))
    return estimates, estimates - reach, estimates + reach


def report(name: str, estimate: Callable[[int], Indices], repeats: int) -> None:
    started = time.monotonic()
    found, low, high = np.array([estimate(seed) for seed in range(1, repeats + 1)]).transpose(1, 0, 2)
    seconds = (time.monotonic() - started) / repeats
    error = np.sqrt(np.mean((found - TRUTH) ** 2))
    covered = np.mean(((low <= TRUTH) & (TRUTH <= high))[:, TRUTH > 0])
    print(f"{name}\t{seconds:.3f} s\tRMS error {error:.4f}\tcovered {covered:.0%}\ttotal of the idle parameter {found[:, 7].mean():.3f}")


if __name__ == "__main__":
    times = int(sys.argv[2]) if len(sys.argv) > 2 else 40
    report("ours", ours, times)
    report("SALib, fresh noise", lambda seed: salib(seed, False), times)
    report("SALib, noise as a factor", lambda seed: salib(seed, True), times)
