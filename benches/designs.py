"""Measures how often the intervals of each design of experiment, and of a random model's fit, cover known values.

Usage: designs.py INSECTARIUM [REPEATS [DESIGN...]]

Every table is drawn here, by Python's own generator, and not by the program that fits it.
"""

import math
import random
import sys
import tempfile
from pathlib import Path

from fits import Case, coverage

FOLDER = tempfile.TemporaryDirectory()


def model(text: str) -> str:
    path = Path(FOLDER.name) / "model.ode"
    path.write_text(text)
    return str(path)


def successes(trials: int, chance: float) -> int:
    return sum(random.random() < chance for _ in range(trials))


def dose_response(batch_spread: float) -> Case:
    """Three batches of 25 at each of seven doses. Batches differ by a beta distribution with this intraclass correlation."""
    table = "dose,total,dead\n"
    for dose in (0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4) * 3:
        chance = 1 / (1 + (0.8 / dose) ** 2.5)
        if batch_spread:
            weight = 1 / batch_spread - 1
            chance = random.betavariate(chance * weight, (1 - chance) * weight)
        table += f"{dose},25,{successes(25, chance)}\n"
    source = model("par lc50=1, b=2, dose=1\naux p=1/(1+(lc50/dose)^b)")
    flags = "--map p=dead/total --free lc50=0.1:10 --free b=0.5:10 --errors binomial --out-of total".split()
    return table, [source, *flags], {"lc50": 0.8, "b": 2.5}


def binomial(seed: int) -> Case:
    return dose_response(0)


def overdispersed(seed: int) -> Case:
    return dose_response(0.05)


def cumulative(seed: int) -> Case:
    """A hundred pupae with log-logistic times of emergence, counted every other day."""
    times = [9 * (share / (1 - share)) ** (1 / 5) for share in (random.random() for _ in range(100))]
    rows = (f"{day},{sum(time <= day for time in times) / 100}\n" for day in range(2, 22, 2))
    flags = "--free t50=1:30 --free b=1:20 --errors cumulative --out-of 100".split()
    return "t,p\n" + "".join(rows), [model("par t50=8, b=3\naux p=1/(1+(t50/t)^b)"), *flags], {"t50": 9, "b": 5}


def subjects(seed: int) -> Case:
    """Five jars, each with its own scale, counted nine times."""
    table = "jar,t,n\n"
    for jar in "ABCDE":
        scale = random.gauss(1, 0.15)
        table += "".join(f"{jar},{t},{scale * 500 / (1 + 49 * math.exp(-0.5 * t)) + random.gauss(0, 10)}\n" for t in range(2, 20, 2))
    source = model("par k=400, r=0.3\naux n=k/(1+(k/10-1)*exp(-r*t))")
    return table, [source, *"--free k=50:2000 --free r=0.01:2 --subject jar".split()], {"k": 500, "r": 0.5}


def lifetimes(seed: int) -> Case:
    """Sixty insects with a constant hazard, each watched until a time of its own."""
    table = "choice,decision_time\n"
    for _ in range(60):
        death, end = random.expovariate(0.2), random.uniform(3, 12)
        table += f"{int(death <= end)},{min(death, end)}\n"
    source = model("par hazard=0.1\ninit alive=1\nrule alive -> dead : hazard*alive\nchoose dead>0\n@ total=15")
    return table, [source, *"--set individuals=on --free hazard=0.02:1".split()], {"hazard": 0.2}


def random_model(seed: int) -> Case:
    """Forty larvae that pupate and then emerge, each at random. Every count is of a dish of its own."""
    table = "t,pupa\n"
    for t in (1, 2, 4, 6, 9, 12) * 4:
        stages = ((random.expovariate(0.5), random.expovariate(0.2)) for _ in range(40))
        table += f"{t},{sum(larval <= t < larval + pupal for larval, pupal in stages)}\n"
    source = model("par pupate=1, emerge=0.5\ninit larva=40\nrule larva -> pupa : pupate*larva\nrule pupa -> adult : emerge*pupa\n@ total=12")
    return table, [source, *"--set individuals=on --free pupate=0.1:2 --free emerge=0.05:1".split()], {"pupate": 0.5, "emerge": 0.2}


if __name__ == "__main__":
    for design in (binomial, overdispersed, cumulative, subjects, lifetimes, random_model):
        if design.__name__ in sys.argv[3:] or not sys.argv[3:]:
            coverage(design, int(sys.argv[2]) if len(sys.argv) > 2 else 100, Path(FOLDER.name) / "table.csv")
