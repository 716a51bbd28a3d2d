"""Times two builds in turn, on the work that the first release was slowest at, and checks that their output is the same.

Usage: release.py OLDER NEWER
"""

import statistics
import subprocess
import sys
import time

WORK = [
    "run termite/colony-100000 --set predator_time=0 --set duration=10 --summary",
    "run termite/colony-100000 --set duration=10 --summary",
    "sweep termite --runs 24",
    "sweep usher-mcclelland --set dt=0.01 --runs 200000 --threads 1",
    "sweep cricket-society/sweep-density",
    "evolve",
]
# The models whose claims take most of the time and have changed least. The moth has gained one since the first release.
VERIFIED = "gaze termite-mean-field cricket-fight moth-network".split()


def timed(program: str, arguments: str) -> tuple[float, bytes]:
    started = time.perf_counter()
    output = subprocess.run([program, *arguments.split()], capture_output=True, check=True).stdout
    return time.perf_counter() - started, output


def main() -> None:
    for arguments in WORK:
        pairs = [[timed(program, arguments) for program in sys.argv[1:3]] for _ in range(3)]
        older, newer = (statistics.median(pair[which][0] for pair in pairs) for which in (0, 1))
        verdict = "same output" if all(pair[0][1] == pair[1][1] for pair in pairs) else "OUTPUT DIFFERS"
        print(f"{arguments}\t{older:.2f} s\t{newer:.2f} s\t{older / newer:.2f} times\t{verdict}", flush=True)
    older, newer = (sum(timed(program, f"verify {model}")[0] for model in VERIFIED) for program in sys.argv[1:3])
    print(f"verify\t{older:.1f} s\t{newer:.1f} s\t{older / newer:.2f} times")


if __name__ == "__main__":
    main()
