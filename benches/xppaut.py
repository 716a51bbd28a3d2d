"""Runs XPPAUT's example files in both programs, and says how many open and agree.

Usage: xppaut.py INSECTARIUM [FOLDER]. The folder defaults to the examples of Debian's xppaut package.
"""

import gzip
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

TOLERANCE = 0.01
Rows = list[list[float]]


def theirs(text: str, folder: Path) -> Rows:
    # XPPAUT would run each set in turn, leave out columns, and stop at its bounds and when its store is full.
    text = re.sub(r"(?im)^(se\w*|only) .*$", "", text.replace("\\\n", " "))
    end = re.search(r"(?im)^\s*d\w*\s*$", text)
    text = text[: end.start() if end else None] + "\n@ maxstor=2000000,bound=1e30,toler=1e-9,atoler=1e-9\ndone\n"
    (folder / "model.ode").write_text(text)
    output = folder / "output.dat"
    output.unlink(missing_ok=True)
    try:
        subprocess.run(["xppaut", "model.ode", "-silent"], cwd=folder, capture_output=True, timeout=60, check=False)
    except subprocess.TimeoutExpired:
        return []
    return [[float(cell) for cell in line.split()] for line in output.read_text().splitlines()] if output.exists() else []


def difference(own: Rows, other: Rows) -> float:
    """The largest difference in any row, as a share of that column's largest size."""
    pairs = [(a, b) for a, b in zip(own, other) if abs(a[0] - b[0]) <= 1e-3 * max(1, abs(b[0]))]
    if len(pairs) < min(len(own), len(other)) - 1 or len(own[0]) != len(other[0]):
        return float("inf")
    sizes = [max(abs(row[column]) for row in other) + 1e-9 for column in range(len(other[0]))]
    return max(abs(x - y) / size for a, b in pairs for x, y, size in zip(a[1:], b[1:], sizes[1:]))


def verdict(program: str, text: str, folder: Path) -> tuple[str, str]:
    (folder / "own.ode").write_text(text)
    done = subprocess.run([program, "run", "own.ode"], cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        return "refused" if done.returncode == 2 else "failed", done.stderr.splitlines()[-1]
    if re.search(r"(?im)^[^#]*(\b(ran|normal)\(|^w\w* \w)", text):
        return "random", ""
    own, other = [[float(cell) for cell in line.split(",")] for line in done.stdout.splitlines()[1:]], theirs(text, folder)
    if not other:
        return "not run by XPPAUT", ""
    whole = difference(own, other)
    if whole <= TOLERANCE:
        return "agree", f"{whole:.1e}"
    early = difference(own[: len(own) // 10 + 2], other[: len(own) // 10 + 2])
    return "agree for the first tenth" if early <= TOLERANCE else "differ", f"{whole:.1e}"


def main() -> None:
    program = str(Path(sys.argv[1]).resolve())
    examples = Path(sys.argv[2] if len(sys.argv) > 2 else "/usr/share/doc/xppaut/examples/ode")
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for table in [*examples.glob("*.tab"), *examples.glob("*.dat")]:
            shutil.copy(table, folder)
        for path in sorted([*examples.glob("*.ode"), *examples.glob("*.ode.gz")]):
            data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
            kind, detail = verdict(program, data.decode("latin-1"), Path(folder))
            counts[kind] += 1
            print(path.name, kind, detail, sep="\t")
    print(", ".join(f"{count} {kind}" for kind, count in counts.most_common()))


if __name__ == "__main__":
    main()
