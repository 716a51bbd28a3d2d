"""Times one stiff model in Insectarium and in libRoadRunner's CVODE, at many values of a rate, on one core.

Usage: stiff.py INSECTARIUM. It needs libroadrunner and antimony. Each program's error is measured against
libRoadRunner at a tolerance of 1e-13.
"""

import csv
import io
from collections.abc import Callable
from functools import partial
from pathlib import Path

import antimony
import numpy as np
import roadrunner
from small import best, sweep

TEXT = Path(__file__).parent / "stiff" / "dimers.ode"
POINTS = 1000
SPECIES = ["a", "b", "ab", "naa", "nab", "nbb"]
EQUATIONS = """
decay = 0.02698; pairing = 15767; enter_same = 97749; enter_mixed = 0.01637; leave_same = 0.00617; leave_mixed = 1e-5
volumes = 3.1111
drive := pairing * 1.25e-7 * exp(-decay * time)
a' = -drive * a * (2 * a + b) + (2 * leave_same * naa + leave_mixed * nab) / volumes
b' = -drive * b * (2 * b + a) + (2 * leave_same * nbb + leave_mixed * nab) / volumes
aa' = drive * a * a - enter_same * aa
ab' = drive * a * b - enter_mixed * ab
bb' = drive * b * b - enter_same * bb
naa' = volumes * enter_same * aa - leave_same * naa
nab' = volumes * enter_mixed * ab - leave_mixed * nab
nbb' = volumes * enter_same * bb - leave_same * nbb
a = 143.87; b = 63.73; aa = 0; ab = 0; bb = 0; naa = 0; nab = 0; nbb = 0
"""


def solve_all(runner: roadrunner.RoadRunner, rates: list[float], tolerance: float) -> np.ndarray:
    """The last values at each rate. Like ours, each run stops to give a row every 15 minutes."""
    runner.integrator.relative_tolerance = tolerance
    runner.integrator.absolute_tolerance = 1e-3 * tolerance
    ends = []
    for rate in rates:
        runner.reset()
        runner["pairing"] = rate
        ends.append(np.array(runner.simulate(0, 240, 17))[-1])
    return np.array(ends)


def sweep_all(arguments: str) -> np.ndarray:
    rows = csv.DictReader(io.StringIO(sweep(str(TEXT), arguments)))
    return np.array([[float(row[key]) for key in SPECIES] for row in rows])


def main() -> None:
    antimony.loadAntimonyString(EQUATIONS)
    runner = roadrunner.RoadRunner(antimony.getSBMLString(antimony.getMainModuleName()))
    runner.timeCourseSelections = SPECIES
    arguments = f"--vary pairing=1e3:1e5:{POINTS}:log --threads 1"
    rates = [float(row["pairing"]) for row in csv.DictReader(io.StringIO(sweep(str(TEXT), arguments)))]
    exact = solve_all(runner, rates, 1e-13)

    def report(name: str, work: Callable[[], np.ndarray]) -> None:
        error = np.max(np.abs(work() / exact - 1))
        print(f"{name:24}{1e3 * best(work) / POINTS:5.2f} ms a run, largest relative error {error:.0e}")

    report("ours", partial(sweep_all, arguments))
    for tolerance in [1e-6, 1e-8, 1e-10]:
        report(f"libRoadRunner at {tolerance:.0e}", partial(solve_all, runner, rates, tolerance))


if __name__ == "__main__":
    main()
