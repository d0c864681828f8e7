"""Time the whole command over an empty Snakemake run. They alternate, as a machine's speed drifts.

python -m benchmarks.meeting SAITHE_AT_AGE.csv
"""

import argparse
import statistics
from functools import partial
from pathlib import Path

from benchmarks.commands import command_seconds, empty_snakemake_seconds, ices_stock

FBAR_AGES, BLIM = (3, 6), 120_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="North Sea saithe as an at-age CSV")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    run = partial(command_seconds, ices_stock(options.data, FBAR_AGES), 1, ["html", "pdf"], options.cores)
    work = {
        "An empty Snakemake run": partial(empty_snakemake_seconds, options.cores),
        "The whole command, with HTML and PDF": run,
        "The same after a change of `fixed.Blim`": partial(run, then={"fixed": {"Blim": BLIM}}),
    }
    rounds = [[timed() for timed in work.values()] for _ in range(options.rounds)]
    print("| Work | Seconds | Over an empty run |\n| --- | ---: | ---: |")
    for place, name in enumerate(work):
        seconds = statistics.median(times[place] for times in rounds)
        ratio = statistics.median(times[place] / times[0] for times in rounds)
        print(f"| {name} | {seconds:.1f} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
