"""Times many small runs in Insectarium and in plain loops in Numba, for one step of one run on one core.

Usage: small.py INSECTARIUM [--million]. It needs numba. The mean result of each program is printed too, to show
that they run the same model. With --million it also times a million pairs of termites on every core.
"""

import csv
import io
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np

TEXTS = Path(__file__).parent / "small"
Generator = np.random.Generator


@numba.njit
def power(random: Generator, mu: float, top: float) -> float:
    return math.floor((1 + random.random() * (top ** (1 - mu) - 1)) ** (1 / (1 - mu)))


@numba.njit
def stretched(random: Generator, rate: float, shape: float) -> float:
    return math.floor((1 - math.log(1 - random.random()) / rate) ** (1 / shape))


@numba.njit
def turn(random: Generator, rho: float) -> float:
    return 2 * math.atan((1 - rho) / (1 + rho) * math.tan(math.pi * (random.random() - 0.5)))


@numba.njit
def reunion(random: Generator, runs: int) -> float:
    met = 0
    for _ in range(runs):
        dx, dy, found = 16.767, 0.0, False
        hers, his = 2 * math.pi * random.random(), 2 * math.pi * random.random()
        she_walks, he_walks = random.random() >= 0.908, random.random() >= 0.0872
        her_bout = power(random, 2.145, 42.0) if she_walks else power(random, 1.488, 3305.0)
        his_bout = stretched(random, 0.499, 0.705) if he_walks else power(random, 2.563, 12.0)
        for _ in range(900):
            if she_walks:
                dx -= 1.08 * math.cos(hers)
                dy -= 1.08 * math.sin(hers)
                hers += turn(random, 0.84)
            if he_walks:
                dx += 3 * math.cos(his)
                dy += 3 * math.sin(his)
                his += turn(random, 0.78)
            found |= dx * dx + dy * dy <= 49
            her_bout -= 1
            his_bout -= 1
            if her_bout <= 0:
                she_walks = not she_walks
                her_bout = power(random, 2.145, 42.0) if she_walks else power(random, 1.488, 3305.0)
                hers += turn(random, 0.73) if she_walks else 0.0
            if his_bout <= 0:
                he_walks = not he_walks
                his_bout = stretched(random, 0.499, 0.705) if he_walks else power(random, 2.563, 12.0)
                his += turn(random, 0.68) if he_walks else 0.0
        met += found
    return met / runs


@numba.njit
def is_sheltered(x: float, y: float) -> bool:
    """Of a place that is measured from the centre of the dish."""
    return (abs(x) - 14) ** 2 + y * y <= 36


@numba.njit
def walk(x: float, y: float, heading: float, turned: float) -> tuple[float, float, float]:
    """One step of 1.5 along the heading, mirrored in the dish where it meets that."""
    cos, sin, left = math.cos(heading), math.sin(heading), 1.5
    while (x + left * cos) ** 2 + (y + left * sin) ** 2 > 29 * 29:
        along = x * cos + y * sin
        free = max(math.sqrt(max(along * along + 29 * 29 - x * x - y * y, 0.0)) - along, 1e-9)
        x, y, left = x + free * cos, y + free * sin, left - free
        outwards = (x * cos + y * sin) / (29 * 29)
        cos, sin = cos - 2 * outwards * x, sin - 2 * outwards * y
        turned = 2 * math.atan2(y, x) + math.pi - turned
        if left <= 0:
            break
    return x + left * cos, y + left * sin, turned


@numba.njit
def shelters(random: Generator, runs: int) -> float:
    sheltered = 0
    for _ in range(runs):
        angles, radii = 2 * math.pi * random.random(30), 29 * np.sqrt(random.random(30))
        x, y, heading = radii * np.cos(angles), radii * np.sin(angles), 2 * math.pi * random.random(30)
        is_walking = np.ones(30, np.bool_)
        for _ in range(1200):
            for i in range(30):
                if is_walking[i]:
                    turned = heading[i] + 0.8 * math.sqrt(0.5) * random.standard_normal()
                    x[i], y[i], heading[i] = walk(x[i], y[i], heading[i], turned)
            for i in range(30):
                if is_walking[i]:
                    rate = 0.01 + 0.5 * is_sheltered(x[i], y[i])
                else:
                    itself_and_others = 0
                    for j in range(30):
                        itself_and_others += (x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2 <= 16
                    rate = 0.1 / itself_and_others
                draw = random.random()
                if draw < 0.5 * rate and draw < -math.expm1(-0.5 * rate):
                    is_walking[i] = not is_walking[i]
        for i in range(30):
            sheltered += is_sheltered(x[i], y[i])
    return sheltered / runs


@numba.njit
def accumulators(random: Generator, runs: int) -> float:
    total = 0.0
    for run in range(runs):
        drive, a, b = run / runs, 0.0, 0.0
        for _ in range(1000):
            loss = 0.2 * (a + b)
            a += 0.01 * (drive - loss) + 0.01 * random.standard_normal()
            b += 0.01 * (0.5 - loss) + 0.01 * random.standard_normal()
        total += a
    return total / runs


def best(work: Callable[[], object]) -> float:
    """The least of three times, in seconds."""

    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(3))


def sweep(source: str, arguments: str) -> str:
    command = [sys.argv[1], "sweep", source, *arguments.split()]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def mean(table: str, column: str) -> float:
    return statistics.fmean(float(row[column]) for row in csv.DictReader(io.StringIO(table)))


def compare(peer: Callable[[Generator, int], float], arguments: str, runs: int, steps: int, column: str) -> None:
    text, random = str(TEXTS / f"{peer.__name__}.ode"), np.random.default_rng(1)
    arguments += " --threads 1"
    results = mean(sweep(text, arguments), column), peer(random, runs)
    ours, theirs = (1e9 * best(work) / (runs * steps) for work in [lambda: sweep(text, arguments), lambda: peer(random, runs)])
    print(
        f"{peer.__name__:14}{ours:8.1f} ns, Numba {theirs:7.1f} ns: {ours / theirs:5.2f} times."
        f" Mean {column}: {results[0]:.3f} and {results[1]:.3f}",
        flush=True,
    )


def compare_points(source: str, varied: str) -> None:
    """One run at each of many points, beside as many at one point."""
    spread = best(lambda: sweep(source, f"--vary {varied}:20000 --runs 1 --threads 1"))
    together = best(lambda: sweep(source, "--runs 20000 --threads 1"))
    print(f"{Path(source).stem:18} 20,000 points take {spread / together:.2f} times as long as one point", flush=True)


def main() -> None:
    compare(reunion, "--runs 4096", 4096, 900, "met")
    compare(shelters, "--runs 256", 256, 1200, "sheltered")
    compare(accumulators, "--vary drive=0:1:20000 --runs 1", 20_000, 1000, "a")
    compare_points(str(TEXTS / "accumulators.ode"), "drive=0:1")
    compare_points("usher-mcclelland", "input_1=0:1")
    compare_points("gaze", "input_1=0:1")
    compare_points("pratt", "discovery_1=0:0.5")
    if "--million" in sys.argv:
        started = time.perf_counter()
        table = sweep(str(TEXTS / "reunion.ode"), "--runs 1e6")
        print(f"A million pairs take {time.perf_counter() - started:.0f} s, and {mean(table, 'met'):.4f} of them meet")


if __name__ == "__main__":
    main()
