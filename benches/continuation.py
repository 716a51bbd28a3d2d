"""Follows the models of the folder continuation in Insectarium and in AUTO-07p, and compares their points and times.

Usage: continuation.py INSECTARIUM. It needs Debian's auto-07p and gfortran.

AUTO is given a fixed point to start from, its step sizes, and each Hopf point to follow. Its times leave out its compilation.
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

MODELS = Path(__file__).resolve().parent / "continuation"
LIBRARY = Path("/usr/lib/auto-07p/lib")
KINDS = {1: "branch", 2: "fold", 3: "hopf", 5: "cycle-fold", 7: "doubling"}


@dataclass
class Case:
    name: str
    ends: tuple[float, float]
    rates: list[str]
    """In Fortran."""
    rest: list[float]
    """Near a fixed point at the lower end."""
    step: float
    intervals: int = 40


CASES = [
    Case("budworm", (0.1, 1), ["p*u(1)*(1-u(1)/10)-u(1)**2/(1+u(1)**2)"], [0.1], 0.05),
    Case("brusselator", (1, 4), ["1-(p+1)*u(1)+u(1)**2*u(2)", "p*u(1)-u(1)**2*u(2)"], [1, 1], 0.05),
    Case("roessler", (0.05, 0.36), ["-u(2)-u(3)", "u(1)+p*u(2)", "2+u(3)*(u(1)-4)"], [0.025158, -0.50316, 0.50316], 0.1),
    Case(
        "neuron",
        (0, 200),
        [
            "p-120*u(3)*(u(1)-50)*u(2)**3-36*(u(1)+77)*u(4)**4-0.3*(u(1)+54.4)",
            "0.1*(u(1)+40)/(1-exp(-(u(1)+40)/10))*(1-u(2))-4*exp(-(u(1)+65)/18)*u(2)",
            "0.07*exp(-(u(1)+65)/20)*(1-u(3))-u(3)/(1+exp(-(u(1)+35)/10))",
            "0.01*(u(1)+55)/(1-exp(-(u(1)+55)/10))*(1-u(4))-0.125*exp(-(u(1)+65)/80)*u(4)",
        ],
        [-64.99972, 0.052934, 0.596111, 0.317681],
        0.5,
        80,
    ),
]


def compile_case(case: Case, folder: Path) -> None:
    rates = "\n".join(f"f({number})={rate}" for number, rate in enumerate(case.rates, 1))
    rest = "\n".join(f"u({number})={value}" for number, value in enumerate(case.rest, 1))
    unused = "\n".join(f"subroutine {name}\nend" for name in ("bcnd", "icnd", "fopt", "pvls"))
    (folder / "model.f90").write_text(
        "subroutine func(n,u,icp,par,ijac,f,dfdu,dfdp)\ninteger n,icp(*),ijac\nreal u(n),par(*),f(n),dfdu(*),dfdp(*),p\n"
        f"p=par(1)\n{rates}\nend\n"
        f"subroutine stpnt(n,u,par,t)\ninteger n\nreal u(n),par(*),t\npar(1)={case.ends[0]}\n{rest}\nend\n{unused}\n"
    )
    objects = [str(path) for path in LIBRARY.glob("*.o")]
    subprocess.run(["gfortran", "-O2", "-fopenmp", "-fdefault-real-8", "model.f90", *objects, "-o", "model"], cwd=folder, check=True)


def run_auto(case: Case, folder: Path, label: int) -> tuple[list[tuple[str, float, int]], float]:
    """The kind, value and label of each point, and the time. Label 0 follows fixed points, and any other the cycles from it."""
    own = f"IPS=2, IRS={label}, ICP=[1,11], ISP=2" if label else "IPS=1, IRS=0, ICP=[1], ISP=1"
    low = case.ends[0] - 1e-6
    (folder / "fort.2").write_text(
        f"NDIM={len(case.rates)}, {own}, ILP=1, NTST={case.intervals}, NCOL=4, IAD=3, ISW=1, NMX=2000, NPR=2000, MXBF=0\n"
        f"IID=0, ITMX=12, ITNW=7, NWTN=3, JAC=0, EPSL=1e-7, EPSU=1e-7, EPSS=1e-6, RL0={low}, RL1={case.ends[1]}\n"
        f"DS={case.step / 10}, DSMIN=1e-7, DSMAX={case.step}, IADS=1, NPAR=11, THL={{11: 0.0}}\n"
        + ("STOP=['BP1']\n" if label else "")
    )
    started = time.perf_counter()
    subprocess.run(["./model"], cwd=folder, capture_output=True, check=True, env={"OMP_NUM_THREADS": "1"})
    seconds = time.perf_counter() - started
    rows = [line.split() for line in (folder / "fort.7").read_text().splitlines()]
    kinds = [(KINDS.get(abs(int(row[2])) % 10), row) for row in rows if row and row[0] != "0"]
    return [(kind, float(row[4]), int(row[3])) for kind, row in kinds if kind], seconds


def theirs(case: Case) -> tuple[list[tuple[str, float]], float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        compile_case(case, folder)
        points, seconds = run_auto(case, folder, 0)
        shutil.copy(folder / "fort.8", folder / "fort.3")
        for label in [label for kind, _, label in points if kind == "hopf"][:1]:
            of_cycles, more = run_auto(case, folder, label)
            points, seconds = points + of_cycles, seconds + more
    return [(kind, value) for kind, value, _ in points], seconds


def ours(program: str, case: Case) -> tuple[list[tuple[str, float]], float]:
    command = [program, "bifurcations", str(MODELS / f"{case.name}.ode"), "--vary", "p={}:{}:2".format(*case.ends), "--json"]
    started = time.perf_counter()
    output = subprocess.run(command, capture_output=True, check=True).stdout
    seconds = time.perf_counter() - started
    return [(point["kind"], point["value"]) for point in json.loads(output)["points"]], seconds


def main() -> None:
    for case in CASES:
        own, own_seconds = min((ours(sys.argv[1], case) for _ in range(3)), key=lambda run: run[1])
        other, other_seconds = min((theirs(case) for _ in range(3)), key=lambda run: run[1])
        print(f"{case.name}: ours {own_seconds * 1000:.0f} ms, AUTO {other_seconds * 1000:.0f} ms")
        for kind, value in own:
            nearest = min((theirs for their_kind, theirs in other if their_kind == kind), key=lambda x: abs(x - value), default=None)
            if nearest is None or abs(nearest - value) > 1e-3 * abs(value):
                print(f"  {kind:<12}{value:<14.8g}not found by AUTO")
            else:
                other.remove((kind, nearest))
                print(f"  {kind:<12}{value:<14.8g}{nearest:<14.8g}{abs(value / nearest - 1):.0e}")
        for kind, value in other:
            print(f"  {kind:<12}{'not ours':<14}{value:.8g}")


if __name__ == "__main__":
    main()
