"""Times the peers and our own benchmark in one run, and prints the ratios. Run it through peers.sh."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = "1"

import numba  # noqa: E402
import numpy as np  # noqa: E402
import rebop  # noqa: E402
from ssms.basic_simulators.simulator import simulator  # noqa: E402

PROGRAM = "target/release/insectarium"

# 316 by 316 discs of diameter 1 at the termites' 0.0625 to the unit area. At a speed of about 1, fifty steps
# move a disc half a diameter, as one termite tick does.
LAMMPS_INPUT = """
dimension 2
lattice sq 0.0625
region box block 0 316 0 316 -0.1 0.1
create_box 1 box
create_atoms 1 box
mass 1 1
velocity all create 0.5 1
pair_style lj/cut 1.0
pair_coeff 1 1 1.0 0.8909
neighbor {skin} bin
neigh_modify every 1 delay 0 check yes
fix 1 all nve
fix 2 all enforce2d
timestep 0.01
run 300
run 1000
"""


@numba.njit(fastmath=True)
def usher_mcclelland(random: np.random.Generator, trials: int, steps: int, h: float, k: float, w: float) -> int:
    chose_first = 0
    for _ in range(trials):
        x = y = 0.0
        for _ in range(steps):
            i, j = 0.4 + 0.1 * random.standard_normal(), 0.4 + 0.1 * random.standard_normal()
            x1, y1 = i - k * x - w * y, j - k * y - w * x
            a, b = x + 0.5 * h * x1, y + 0.5 * h * y1
            x2, y2 = i - k * a - w * b, j - k * b - w * a
            a, b = x + 0.5 * h * x2, y + 0.5 * h * y2
            x3, y3 = i - k * a - w * b, j - k * b - w * a
            a, b = x + h * x3, y + h * y3
            x4, y4 = i - k * a - w * b, j - k * b - w * a
            x, y = x + h / 6 * (x1 + 2 * (x2 + x3) + x4), y + h / 6 * (y1 + 2 * (y2 + y3) + y4)
        chose_first += x > y
    return chose_first


def nanoseconds_per_step(work: Callable[[], float]) -> float:
    """The best of four tries of `work`, which returns its number of steps. The first includes any compiling."""

    def once() -> float:
        started = time.perf_counter()
        steps = work()
        return (time.perf_counter() - started) * 1e9 / steps

    return min(once() for _ in range(4))


def numba_steps() -> float:
    usher_mcclelland(np.random.default_rng(1), 20_000, 1000, 0.01, 0.2, 0.5)
    return 20_000 * 1000


def ssm_steps(model: str, theta: dict[str, float], trials: int) -> float:
    result = simulator(theta=theta, model=model, n_samples=trials, delta_t=0.001, max_t=20, smooth_unif=False)
    return float(np.abs(result["rts"]).sum()) / 0.001


def xppaut_steps() -> float:
    text = Path("benches/engine/accumulators.ode").read_text().replace("dt=0.01", "dt=2e-6, nout=1000000")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.ode").write_text(text)
        subprocess.run(["xppaut", "model.ode", "-silent"], cwd=folder, capture_output=True, check=True)
    return 10 / 2e-6


def lammps_tick(skin: float) -> float:
    """Nanoseconds for one disc to travel as far as a termite does in a tick."""
    script = LAMMPS_INPUT.format(skin=skin)
    log = subprocess.run(["lmp", "-log", "none"], input=script, capture_output=True, text=True, check=True).stdout
    seconds, steps, discs = re.findall(r"Loop time of (\S+) on 1 procs for (\d+) steps with (\d+) atoms", log)[-1]
    return float(seconds) * 1e9 / int(steps) / int(discs) * 50


def rebop_seconds() -> float:
    """The best time for the benchmark's run of whole ants, over rebop's dense and sparse forms."""
    colony = rebop.Gillespie()
    for nest, other, transfer in (("A", "B", 0.21), ("B", "A", 0.2)):
        colony.add_reaction(0.4, ["S"], [nest])
        colony.add_reaction(0.1, ["S", nest], [nest, nest])
        colony.add_reaction(0.2, [nest], ["S"])
        colony.add_reaction(transfer, [nest, other], [nest, nest])

    def once(sparse: bool) -> float:
        started = time.perf_counter()
        colony.run({"S": 100}, tmax=1e5, nb_steps=1, rng=1, sparse=sparse)
        return time.perf_counter() - started

    return min(once(sparse) for sparse in (False, True) for _ in range(3))


def peak_bytes(arguments: str) -> int:
    """Measured by GNU time, since a child of this process would inherit its peak."""
    command = ["/usr/bin/time", "-f", "%M", PROGRAM, *arguments.split()]
    return 1024 * int(subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True).stderr)


def main() -> None:
    bench = subprocess.run(["cargo", "bench", "--bench", "engine"], stdout=subprocess.PIPE, text=True, check=True)
    print(bench.stdout)
    ours = {name: float(figure) for name, figure, _ in (line.split("\t") for line in bench.stdout.splitlines())}
    ddm = {"v": 0.5, "a": 1.2, "z": 0.5, "t": 0.0}
    lca = {"v0": 0.6, "v1": 0.5, "v2": 0.4, "a": 2.0, "z0": 0.0, "z1": 0.0, "z2": 0.0, "g": 0.2, "b": 0.2, "t": 0.0}
    step, passage, tick = ours["decision step"], ours["first-passage step"], ours["termite tick, 100000 termites"]
    large, small = (peak_bytes(f"run termite/colony-{n} --set duration=5 --summary") for n in (100_000, 1000))
    at_least = [
        ("plain Rust / decision step", ours["decision step, plain"], step, 2.5),
        ("Numba / decision step", nanoseconds_per_step(numba_steps), step, 2),
        ("Numba / text step", nanoseconds_per_step(numba_steps), ours["text step"], 1),
        ("XPPAUT / text step, single run", nanoseconds_per_step(xppaut_steps), ours["text step, single run"], 4),
        ("ssm LCA / first-passage step", nanoseconds_per_step(lambda: ssm_steps("lca_3", lca, 3000)), passage, 10),
        ("ssm DDM / first-passage step", nanoseconds_per_step(lambda: ssm_steps("ddm", ddm, 30_000)), passage, 1),
        ("LAMMPS / termite tick", min(lammps_tick(skin) for skin in (0.3, 1.0, 2.0, 3.0)), tick, 25),
        ("rebop / whole ants", rebop_seconds(), ours["whole ants"], 1),
        ("plain / evolution", ours["evolution, plain"], ours["evolution"], 4),
        ("plain / cricket society", ours["cricket society, plain"], ours["cricket society"], 500),
        *((name, gain, 1, 1.85) for name, gain in ours.items() if name.startswith("two cores")),
    ]
    at_most = [
        ("decision step / its normals alone", step, ours["two normals from rand_distr"], 1.2),
        ("termite tick, 100,000 / 1,000", tick, ours["termite tick, 1000 termites"], 2),
        ("text step / built-in step", ours["text step"], ours["text step, built in"], 3),
        ("bytes / termite", large - small, 99_000, 500),
    ]
    for rows, sign, word in ((at_least, 1, "at least"), (at_most, -1, "at most")):
        for name, top, bottom, target in rows:
            verdict = "met" if sign * (top / bottom - target) >= 0 else "MISSED"
            print(f"{name:36}{top:10.4g} /{bottom:9.4g} ={top / bottom:8.2f}   {word} {target}: {verdict}")


if __name__ == "__main__":
    main()
