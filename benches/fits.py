"""Measures the fit: how often its intervals cover known values, how often it finds certified optima, or its speed beside PyDDM.

Usage: fits.py INSECTARIUM coverage [REPEATS]
       fits.py INSECTARIUM nist FOLDER              (the 27 .dat files of NIST's nonlinear regression datasets)
       fits.py INSECTARIUM pyddm ROITMAN_RTS.CSV    (the table of PyDDM's documentation; needs pyddm and pandas)
"""

import json
import math
import random
import re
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


def poisson(mean: float) -> int:
    count, waited = 0, random.expovariate(1)
    while waited < mean:
        count, waited = count + 1, waited + random.expovariate(1)
    return count


def counts(seed: int) -> Case:
    rows = (f"{t},{poisson(60 / (1 + 29 * math.exp(-0.38 * t)))}\n" for t in range(1, 21))
    flags = "equations --free r=0:2 --free k=10:500 --free init_n=0.1:20 --errors counts".split()
    return "t,n\n" + "".join(rows), flags, {"r": 0.38, "k": 60, "init_n": 2}


def groups(seed: int) -> Case:
    rates = {"water": 0.25, "pollen": 0.38, "sucrose": 0.6}
    rows = (f"{diet},{t},{640 / (1 + 24.6 * math.exp(-r * t)) + random.gauss(0, 15)}\n" for diet, r in rates.items() for t in range(2, 21, 3))
    flags = "equations --free r=0:2 --by r=diet --free k=100:2000 --free init_n=1:100".split()
    return "diet,t,n\n" + "".join(rows), flags, {f"r[{diet}]": r for diet, r in rates.items()} | {"k": 640}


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
            low, high = fitted[name]["low"], fitted[name]["high"]
            # A fit that gives no interval counts as a miss.
            found.setdefault(name, []).append((low is not None and low <= value <= high, fitted[name]["value"] / value))
    for name, fits in found.items():
        bias = sum(ratio for _, ratio in fits) / repeats - 1
        print(f"{make.__name__}\t{name}\tcovered {sum(covers for covers, _ in fits)} of {repeats}\tbias {bias:+.1%}", flush=True)


def certified(path: Path, folder: Path, knows_start: bool) -> list[bool]:
    """Whether each of five seeds reaches the certified sum of squares, within bounds ten times outside the two starts."""
    text = path.read_text()
    formula = re.sub(r"\s", "", text[text.index("Model:") : text.index("Starting", text.index("Model:"))])
    formula = re.split(r"y]?=", formula)[-1].removesuffix("+e").replace("[", "(").replace("]", ")").replace("arctan", "atan")
    rows = [[float(cell) for cell in line.split()] for line in text.rsplit("Data:", 1)[1].splitlines()[1:] if line.strip()]
    model, flags = "par x2=0\n", []
    for name, *numbers in re.findall(r"(b\d+) = +(\S+) +(\S+) +(\S+)", text):
        *starts, best = map(float, numbers)
        # A start can have the wrong sign, or be more than ten times out.
        ends = [factor * value for value in [*starts, best] for factor in (0.1, 10)]
        model += f"par {name}={starts[0] if knows_start else 1}\n"
        flags += ["--free", f"{name}={min(ends)}:{max(ends)}"]
    (folder / "model.ode").write_text(model + "aux y=" + re.sub(r"\bx1?\b", "t", formula))
    if path.stem == "Nelson":
        rows = [[math.log(y), *rest] for y, *rest in rows]
    header = ",".join(["y", "t", "x2"][: len(rows[0])])
    (folder / "table.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    least = float(text.split("Residual Sum of Squares:")[1].split()[0])
    fits = (run("fit", str(folder / "model.ode"), "--data", str(folder / "table.csv"), *flags, "--seed", str(seed), "--json") for seed in range(1, 6))
    return [json.loads(fit)["loss"] <= least * (1 + 1e-6) + 1e-24 for fit in fits]


def nist(problems: Path, folder: Path) -> None:
    for knows_start in (True, False):
        started = time.monotonic()
        reached = {path.stem: certified(path, folder, knows_start) for path in sorted(problems.glob("*.dat"))}
        missed = {name: seeds.count(False) for name, seeds in reached.items() if not all(seeds)}
        start, all_fits = "the first start" if knows_start else "all values 1", 5 * len(reached)
        print(f"from {start}\treached {all_fits - sum(missed.values())} of {all_fits}\t{time.monotonic() - started:.0f} s\tmissed {missed}", flush=True)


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
    elif sys.argv[2] == "nist":
        with tempfile.TemporaryDirectory() as folder:
            nist(Path(sys.argv[3]), Path(folder))
    else:
        with tempfile.TemporaryDirectory() as folder:
            for shape in (course, counts, groups, summaries, trials):
                coverage(shape, int(sys.argv[3]) if len(sys.argv) > 3 else 100, Path(folder) / "table.csv")
