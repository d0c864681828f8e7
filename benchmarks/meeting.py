"""Time the command and each kind of stock against a baseline. They alternate, as a machine's speed drifts.

python -m benchmarks.meeting SAITHE_AT_AGE.csv
"""

import argparse
import statistics
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from timeit import timeit

import refpoints as rp
from benchmarks.commands import command_seconds, empty_snakemake_seconds, ices_stock
from refpoints.stages import running
from tests import helpers

FBAR_AGES, BLIM = (3, 6), 120_000
RESOURCES = Path(__file__).parents[1] / "resources"


def compare(work: Mapping[str, Callable[[], float]], rounds: int) -> None:
    """Print each median time, and its median ratio to the first work in the same round."""
    times = [[timed() for timed in work.values()] for _ in range(rounds)]
    print("\n| Work | Seconds | Over the first |\n| --- | ---: | ---: |")
    for place, name in enumerate(work):
        seconds = statistics.median(one[place] for one in times)
        ratio = statistics.median(one[place] / one[0] for one in times)
        print(f"| {name} | {seconds:.2f} | {ratio:.2f} |")


def warm(work: Callable[[], object]) -> Callable[[], float]:
    work()
    return partial(timeit, work, number=1)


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
    compare(work, options.rounds)
    analyse = partial(rp.analyse, threads=options.cores)
    saithe = rp.read_stock(options.data, fbar_ages=FBAR_AGES)
    kinds = {
        "`rp.analyse` for saithe": partial(analyse, saithe, framework="ices"),
        "For a production model": partial(analyse, rp.read_stock(RESOURCES / "simulated_production/fit.rds")),
        "For a biomass alone": partial(analyse, rp.read_stock(RESOURCES / "simulated_biomass/biomass.csv")),
    }
    compare({name: warm(one) for name, one in kinds.items()}, options.rounds)
    settings = helpers.settings(framework="ices", recruitment={"draws": 1000})
    sexes = {"An invented stock of one sex": helpers.stock(), "Of two": helpers.stock(males={})}
    runs = {name: partial(running.analyse, stock, settings, options.cores) for name, stock in sexes.items()}
    compare({name: warm(one) for name, one in runs.items()}, options.rounds)


if __name__ == "__main__":
    main()
