"""Measures the fit: how often its intervals cover known values, or its speed beside PyDDM on real trials.

Usage: fits.py INSECTARIUM coverage [REPEATS]
       fits.py INSECTARIUM pyddm ROITMAN_RTS.CSV    (the table of PyDDM's documentation; needs pyddm and pandas)
"""

import json
import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

DIFFUSION = [
    *("usher-mcclelland --set inhibition_1=0 --set inhibition_2=0 --set leak_1=0 --set leak_2=0 --set input_2=0".split()),
    *("--set noise_kind=wiener --set noise=0.70711 --set threshold_on=difference".split()),
]
FREE = "--map input_1=k*coh --free k=0:20 --free threshold=0.3:3 --free non_decision_time=0:0.5".split()
Case = tuple[str, list[str], dict[str, float]]


def run(*arguments: str) -> str:
    return subprocess.run([sys.argv[1], *arguments], capture_output=True, text=True, check=True).stdout


def course(seed: int) -> Case:
    rows = (f"{t},{640 / (1 + 24.6 * math.exp(-0.38 * t)) + random.gauss(0, 15)}\n" for t in range(1, 21))
    flags = "equations --free r=0:2 --free k=100:2000 --free init_n=1:100".split()
    return "t,n\n" + "".join(rows), flags, {"r": 0.38, "k": 640, "init_n": 25}


def summaries(seed: int) -> Case:
    """The mean lead of two linear units is (I1 - I2)(1 - exp(-g t)) / g, where g is leak less inhibition."""
    rows = (f"{i},{(i - 0.3) * (1 - math.exp(-4)) / 0.4 + random.gauss(0, 0.05)},0.05\n" for i in (0, 0.2, 0.4, 0.6, 0.8, 1))
    flags = "usher-mcclelland --map leak_1=leak --map leak_2=leak --free leak=0.5:2 --free input_2=0:1".split()
    return "input_1,lead,se\n" + "".join(rows), flags, {"leak": 0.9, "input_2": 0.3}


def trials(seed: int) -> Case:
    table = "coh,choice,decision_time\n"
    for number, coh in enumerate((0.05, 0.15, 0.4)):
        truth = f"--set dt=0.01 --set input_1={6 * coh} --set threshold=0.8 --set non_decision_time=0.25 --runs 300"
        for row in run("sweep", *DIFFUSION, *truth.split(), "--seed", str(10 * seed + number)).split()[1:]:
            table += ",".join([str(coh), *row.split(",")[2:4]]) + "\n"
    return table, [*DIFFUSION, "--set", "dt=0.01", *FREE], {"k": 6, "threshold": 0.8, "non_decision_time": 0.25}


def coverage(make: Callable[[int], Case], repeats: int, path: Path) -> None:
    found: dict[str, list[tuple[bool, float]]] = {}
    for seed in range(1, repeats + 1):
        random.seed(seed)
        table, flags, truth = make(seed)
        path.write_text(table)
        fitted = json.loads(run("fit", *flags, "--data", str(path), "--seed", str(seed), "--json"))["parameters"]
        for name, value in truth.items():
            found.setdefault(name, []).append((fitted[name]["low"] <= value <= fitted[name]["high"], fitted[name]["value"] / value))
    for name, fits in found.items():
        bias = sum(ratio for _, ratio in fits) / repeats - 1
        print(f"{make.__name__}\t{name}\tcovered {sum(covers for covers, _ in fits)} of {repeats}\tbias {bias:+.1%}", flush=True)


def beside_pyddm(table: str) -> None:
    import pandas
    import pyddm

    rows = pandas.read_csv(table).query("monkey == 1 and 0.1 < rt < 1.65")
    sample = pyddm.Sample.from_pandas_dataframe(rows, rt_column_name="rt", choice_column_name="correct")
    mapping = ["--data", table, "--where", "monkey==1 & rt>0.1 & rt<1.65", "--map", "choice=2-correct", "--map", "decision_time=rt"]
    for has_leak in (False, True):
        drift = (lambda k, coh, leak, x: k * coh - leak * x) if has_leak else (lambda k, coh: k * coh)
        bounds = {"k": (0, 20), "B": (0.3, 3), "t0": (0, 0.5)} | ({"leak": (0, 10)} if has_leak else {})
        model = pyddm.gddm(drift=drift, bound="B", nondecision="t0", parameters=bounds, conditions=["coh"], T_dur=2)
        started = time.process_time()
        model.fit(sample, verbose=False)
        print(f"PyDDM, leak {has_leak}\t{time.process_time() - started:.1f} s\t{[round(float(v), 3) for v in model.get_model_parameters()]}")
        leak = "--map leak_1=leak --map leak_2=leak --free leak=0:10".split() if has_leak else []
        for dt in (0.005, 0.001):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            fitted = json.loads(run("fit", *DIFFUSION, "--set", f"dt={dt}", *mapping, *FREE, *leak, "--json"))["parameters"]
            seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            fitted["threshold"]["value"] += 0.58 * math.sqrt(dt)
            print(f"ours, dt {dt}\t{seconds:.1f} s\t{[round(each['value'], 3) for each in fitted.values()]}", flush=True)


if __name__ == "__main__":
    if sys.argv[2] == "pyddm":
        beside_pyddm(sys.argv[3])
    else:
        with tempfile.TemporaryDirectory() as folder:
            for shape in (course, summaries, trials):
                coverage(shape, int(sys.argv[3]) if len(sys.argv) > 3 else 100, Path(folder) / "table.csv")
