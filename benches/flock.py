"""Times the flock of engine/flock.ode in Insectarium, Numba, Mesa and krABMaga, for each individual and step.

Usage: flock.py INSECTARIUM. It needs numba, mesa and GNU time, and builds the krABMaga program with cargo.
"""

import math
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import mesa
import numba
import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).parent
NOISE, SPEED, STEPS = 2.0, 0.03, 30
Floats = NDArray[np.float64]


@numba.njit(nogil=True)
def numba_steps(x: Floats, y: Floats, heading: Floats, side: float, steps: int) -> None:
    """Sorts the individuals by cell at each step, so that neighbours lie side by side in memory."""
    across, count = int(side), len(x)
    for _ in range(steps):
        cells = np.minimum((y * across / side).astype(np.int64), across - 1) * across
        cells += np.minimum((x * across / side).astype(np.int64), across - 1)
        starts = np.zeros(across * across + 2, np.int64)
        for cell in cells:
            starts[cell + 2] += 1
        starts = np.cumsum(starts)
        order = np.empty(count, np.int64)
        for i in range(count):
            order[starts[cells[i] + 1]] = i
            starts[cells[i] + 1] += 1
        x[:], y[:], heading[:], cells = x[order], y[order], heading[order], cells[order]
        cos, sin = np.cos(heading), np.sin(heading)
        for i in range(count):
            c = s = 0.0
            own_row, own_column = divmod(cells[i], across)
            for row in range(own_row - 1, own_row + 2):
                for column in range(own_column - 1, own_column + 2):
                    cell = row % across * across + column % across
                    for j in range(starts[cell], starts[cell + 1]):
                        dx, dy = abs(x[j] - x[i]), abs(y[j] - y[i])
                        is_near = min(dx, side - dx) ** 2 + min(dy, side - dy) ** 2 <= 1
                        c += is_near * cos[j]
                        s += is_near * sin[j]
            heading[i] = math.atan2(s, c) + NOISE * (np.random.random() - 0.5)
        x[:] = (x + SPEED * cos) % side
        y[:] = (y + SPEED * sin) % side


def in_numba(count: int) -> float:
    side, uniform = math.sqrt(count / 4), np.random.default_rng(1).random
    x, y, heading = side * uniform(count), side * uniform(count), 2 * math.pi * uniform(count)
    numba_steps(x, y, heading, side, 0)
    return best(lambda: numba_steps(x, y, heading, side, STEPS)) / STEPS


def in_mesa(count: int) -> float:
    from mesa.experimental.continuous_space import ContinuousSpace, ContinuousSpaceAgent

    side, model = math.sqrt(count / 4), mesa.Model()
    space = ContinuousSpace(np.array([[0, side], [0, side]]), torus=True, random=model.random, n_agents=count)
    locusts: list[Any] = [ContinuousSpaceAgent(space, model) for _ in range(count)]
    for locust in locusts:
        locust.position = np.array([random.uniform(0, side), random.uniform(0, side)])
        locust.heading = random.uniform(0, 2 * math.pi)

    def step() -> None:
        for locust in locusts:
            headings = [other.heading for other in [locust, *locust.get_neighbors_in_radius(1)[0]]]
            locust.next = math.atan2(sum(map(math.sin, headings)), sum(map(math.cos, headings)))
        for locust in locusts:
            locust.position = locust.position + SPEED * np.array([math.cos(locust.heading), math.sin(locust.heading)])
            locust.heading = locust.next + NOISE * (random.random() - 0.5)

    return best(step, tries=1)


def in_krabmaga(count: int) -> float:
    manifest = str(HERE / "krabmaga/.package/Cargo.toml")
    build = ["--release", "--quiet", "--manifest-path", manifest, "--target-dir", "target/krabmaga"]
    done = subprocess.run(["cargo", "run", *build, str(count), "10"], stdout=subprocess.PIPE, text=True, check=True)
    return float(done.stdout)


def best(work: Callable[[], object], tries: int = 3) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(tries))


def ours(count: int, steps: int, cores: int) -> tuple[float, int]:
    """The seconds for a step, start-up included, and the peak of memory in bytes."""
    settings = ["--summary", "--set", f"n={count}", "--set", f"duration={steps}"]
    command = ["/usr/bin/time", "-f", "%M", sys.argv[1], "run", str(HERE / "engine/flock.ode"), *settings]
    environment, peaks = {**os.environ, "RAYON_NUM_THREADS": str(cores)}, []
    seconds = best(lambda: peaks.append(subprocess.run(command, env=environment, capture_output=True, check=True).stderr))
    return seconds / steps, 1024 * int(peaks[0])


def report(name: str, count: int, seconds: float, more: str = "") -> None:
    print(f"{name:24}{count:>9}{seconds * 1e9 / count:10.0f} ns  {more}", flush=True)


def main() -> None:
    for count, cores in [(10_000, 1), (100_000, 1), (100_000, 2), (1_000_000, 1)]:
        seconds, peak = ours(count, 10_000_000 // count, cores)
        report(f"Insectarium, {cores} core(s)", count, seconds, f"{peak / 1e6:.0f} MB")
    for name, peer, count in [("Numba", in_numba, 100_000), ("Mesa", in_mesa, 10_000), ("krABMaga", in_krabmaga, 100_000)]:
        report(name, count, peer(count))


if __name__ == "__main__":
    main()
