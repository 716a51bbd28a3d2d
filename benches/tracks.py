"""Tracks: the speed of measuring beside numpy, and how often a fit's intervals cover the truth.

    python benches/tracks.py PROGRAM speed
    python benches/tracks.py PROGRAM coverage [EXPERIMENTS]

All the tracks are made here, by numpy, and none by the program that is tested.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
STEP = 0.1
STEPS_IN_A_SAMPLE = 2
TEXT = """
par pace=5, turning=1, pausing=0.2, leaving=0.4, attraction=0
arena 30, 30, open
each animal, COUNT
  wiener w
  states walking, resting
  init resting=ran(1)<pausing/(pausing+leaving)
  speed=pace*walking
  heading'=turning*w+attraction*nearest(animal,1000)of(sin(bearing))
  rule walking -> resting : pausing
  rule resting -> walking : leaving
end
@ total=60, dt=0.1
"""


@dataclass
class Design:
    name: str
    trials: int
    animals: int
    samples: int
    truth: dict[str, float]
    bounds: dict[str, str]


WALK = {"pace": 6.0, "turning": 0.8, "pausing": 0.25, "leaving": 0.5}
BOUNDS = {"pace": "2:15", "turning": "0:3", "pausing": "0.03:1", "leaving": "0.05:2"}
DESIGNS = [
    Design("ten animals, each alone", 10, 1, 300, WALK, BOUNDS),
    Design("one animal for a minute", 1, 1, 300, WALK, BOUNDS),
    Design(
        "six that attract each other",
        1,
        6,
        400,
        WALK | {"attraction": 0.6},
        BOUNDS | {"attraction": "-1:3"},
    ),
]


def walk(design: Design, random: np.random.Generator) -> Array:
    """One trial of the text above, by sample, animal and axis."""
    truth, count = design.truth, design.animals
    places = random.uniform(0, 30, (count, 2))
    headings = random.uniform(0, 2 * np.pi, count)
    rests = random.random(count) < truth["pausing"] / (truth["pausing"] + truth["leaving"])
    samples = []
    for step in range(design.samples * STEPS_IN_A_SAMPLE):
        if step % STEPS_IN_A_SAMPLE == 0:
            samples.append(places)
        ways = places[None, :, :] - places[:, None, :]
        distances = np.hypot(ways[..., 0], ways[..., 1]) + np.diag(np.full(count, np.inf))
        way = ways[np.arange(count), distances.argmin(axis=1)]
        pull = truth.get("attraction", 0) * np.sin(np.arctan2(way[:, 1], way[:, 0]) - headings)

        directions = np.column_stack([np.cos(headings), np.sin(headings)])
        places = places + STEP * truth["pace"] * ~rests[:, None] * directions
        noise = truth["turning"] * np.sqrt(STEP) * random.standard_normal(count)
        headings = headings + STEP * pull + noise
        rates = np.where(rests, truth["leaving"], truth["pausing"])
        rests = rests ^ (random.random(count) < 1 - np.exp(-rates * STEP))
    return np.array(samples)


def write(path: Path, trials: list[Array]) -> None:
    with path.open("w") as file:
        file.write("trial,frame,id,x,y\n")
        for trial, places in enumerate(trials):
            frames, animals = np.indices(places.shape[:2]).reshape(2, -1)
            rows = [np.full(len(frames), trial), frames, animals, *places.reshape(-1, 2).T]
            np.savetxt(file, np.column_stack(rows), fmt="%d,%d,%d,%.4f,%.4f")


def run(program: str, *words: str) -> dict[str, Any]:
    done = subprocess.run([program, *words, "--json"], capture_output=True, check=True, text=True)
    answer: dict[str, Any] = json.loads(done.stdout)
    return answer


def coverage(program: str, folder: Path, experiments: int) -> None:
    for number, design in enumerate(DESIGNS):
        model, tracks = folder / "walk.ode", folder / "tracks.csv"
        model.write_text(TEXT.replace("COUNT", str(design.animals)))
        words = ["fit", str(model), "--tracks", str(tracks), "--fps", "5", "--still", "0.3"]
        for name, bounds in design.bounds.items():
            words += ["--free", f"{name}={bounds}"]

        covered = dict.fromkeys(design.truth, 0)
        blamed = unsettled = 0
        started = time.perf_counter()
        for seed in range(experiments):
            random = np.random.default_rng([number, seed])
            write(tracks, [walk(design, random) for _ in range(design.trials)])
            fit = run(program, *words, "--seed", str(seed))
            blamed += any(measure["wrong"] for measure in fit["measures"])
            unsettled += not fit["converged"]
            for name, value in design.truth.items():
                own = fit["parameters"][name]
                covered[name] += fit["converged"] and own["low"] <= value <= own["high"]
        seconds = (time.perf_counter() - started) / experiments
        print(f"{design.name}, of {experiments}: covered {covered}", flush=True)
        print(f"  {blamed} with a measure called wrong, {unsettled} unsettled, {seconds:.1f} s each")


def by_numpy(path: Path, still: float, within: float, lags: list[int]) -> dict[str, Any]:
    """The same numbers as the program's, without its histograms, pauses and contacts."""
    started = time.perf_counter()
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    frames, animals = table[:, 1].astype(int), table[:, 2].astype(int)
    z = np.full((frames.max() + 1, animals.max() + 1), np.nan, dtype=complex)
    z[frames, animals] = table[:, 3] + 1j * table[:, 4]
    reading = time.perf_counter() - started

    steps = np.diff(z, axis=0)
    lengths = np.abs(steps)
    moves = lengths >= still
    units = np.where(moves, steps / np.maximum(lengths, still), 0)
    turns = (units[1:] * units[:-1].conj()).real[moves[1:] & moves[:-1]]
    movers = moves.sum(axis=1)
    nearest, sizes = [], []
    for block in np.array_split(z, max(1, len(z) // 200)):
        distances = np.abs(block[:, :, None] - block[:, None, :])
        # Squaring the matrix of contacts joins chains of twice the length.
        linked = (distances <= within).astype(np.float32)
        while not np.array_equal(joined := np.minimum(linked @ linked, 1), linked):
            linked = joined
        sizes.append(linked.sum(axis=2, dtype=float))
        nearest.append((distances + np.diag(np.full(z.shape[1], np.inf))).min(axis=2))

    x, y = z.real.copy(), z.imag.copy()
    return {
        "reading": reading,
        "mean_speed": lengths.mean(),
        "paused": 1 - moves.mean(),
        "mean_cos_turn": turns.mean(),
        "polarisation": (np.abs(units.sum(axis=1))[movers > 1] / movers[movers > 1]).mean(),
        "mean_nearest": np.concatenate(nearest).mean(),
        "mean_group_size": np.concatenate(sizes).mean(),
        "msd": [((x[k:] - x[:-k]) ** 2 + (y[k:] - y[:-k]) ** 2).mean() for k in lags],
    }


def speed(program: str, folder: Path) -> None:
    random = np.random.default_rng(1)
    path = folder / "hour.csv"
    for minutes in [15, 60]:
        shape = (minutes * 60 * 30, 50)
        headings = np.cumsum(random.normal(0, 0.2, shape), axis=0)
        steps = random.exponential(1, shape) * np.exp(1j * headings)
        free = np.cumsum(steps, axis=0) + random.uniform(0, 1000, (50, 2)) @ [1, 1j]
        # Folding keeps them within walls.
        write(path, [np.abs(np.stack([free.real, free.imag], axis=2) % 2000 - 1000)])

        started = time.perf_counter()
        ours = run(program, "measure", "--tracks", str(path), "--still", "0.2", "--within", "30")
        seconds = time.perf_counter() - started
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"{minutes} minutes, {ours['rows']} rows: {seconds:.1f} s and {megabytes:.0f} MB")

        started = time.perf_counter()
        theirs = by_numpy(path, 0.2, 30, [point["lag"] for point in ours["msd"]])
        reading = theirs.pop("reading")
        print(f"  numpy: {time.perf_counter() - started:.1f} s, of which reading {reading:.1f} s")
        ours["msd"] = [point["value"] for point in ours["msd"]]
        for key, value in theirs.items():
            np.testing.assert_allclose(ours[key], value, rtol=1e-9, err_msg=key)


def main() -> None:
    program, job, *rest = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        if job == "speed":
            speed(program, Path(folder))
        else:
            coverage(program, Path(folder), int(rest[0]) if rest else 100)


if __name__ == "__main__":
    main()
