"""Time refpoints beside the msy package, where R has it, and compare their points.

python -m benchmarks.speed SAITHE_AT_AGE.csv
"""

import argparse
import shutil
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

import refpoints as rp
from benchmarks.commands import command_seconds, ices_stock
from refpoints.config import StockSettings
from refpoints.ingest.reading import read_stock
from refpoints.kernel.jit import compile_all
from refpoints.methods.eqsim.runs import Run
from refpoints.methods.eqsim.setup import prepare
from refpoints.methods.eqsim.tally import PERCENTILES
from refpoints.pipeline.request import read_request
from refpoints.recruitment.bootstrap import average_models
from refpoints.recruitment.fitting import fit_recruitment, with_noise
from refpoints.recruitment.models import MODELS
from refpoints.recruitment.pairs import fitted_pairs
from refpoints.recruitment.samples import resample_pairs
from refpoints.registry.stages import STAGES
from refpoints.seeds import stream
from refpoints.stages.running import analyse, run_stage
from refpoints.text import ENGLISH
from tests import numpy_engine

FBAR_AGES, BLIM, BPA = (3, 6), 150_000, 210_000
F = np.linspace(0, 1.2, 41)
HERRING = Path(__file__).parents[1] / "resources" / "north_sea_herring" / "config.yaml"


def seconds(work: Callable[[], object], repeats: int) -> float:
    """The median time of `work`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def time_msy(data: Path) -> dict[str, float]:
    """Empty where R or msy is not installed."""
    quiet = {"capture_output": True, "text": True}
    if not shutil.which("Rscript") or subprocess.run(["Rscript", "-e", "library(msy)"], **quiet).returncode:
        return {}
    command = ["Rscript", Path(__file__).with_name("msy.R"), data, *map(str, (*FBAR_AGES, BLIM, BPA))]
    lines = subprocess.run(command, check=True, **quiet).stdout.splitlines()
    return {name: float(value) for name, value in map(str.split, lines)}


def in_process(data: Path, threads: int) -> tuple[dict[str, float], dict[str, float]]:
    """The seconds of the fits, of one run, and of that run in plain NumPy; and the run's points."""
    settings = StockSettings(data=data, fbar_ages=FBAR_AGES)
    stock, options = read_stock(settings), settings.recruitment
    # With no store of shocks, every timed run draws its own random numbers.
    eqsim = replace(
        prepare(stock, settings, fit_recruitment(stock, settings), threads), blim=BLIM, shocks=None
    )

    def fit() -> None:
        pairs = fitted_pairs(stock, options)
        models = {name: MODELS[name] for name in options.models}
        draws = average_models(resample_pairs(pairs, options.draws, stream(1, "pairs")), models)
        with_noise(draws, pairs, options, np.nan)

    def run() -> dict[str, float]:
        return Run(eqsim, eqsim.scan(F, eqsim.chunks()[0]), F, for_yield=True).points

    def plain() -> None:
        future, kept = eqsim.future(slice(0, len(eqsim.curves))), settings.eqsim.kept_years
        outcome = numpy_engine.project(
            eqsim.biology, eqsim.curves, eqsim.lag, future, F, 0, eqsim.mean_recruits, kept
        )
        np.percentile(outcome[:3], PERCENTILES, axis=(2, 3))

    points = run()
    return {"fit": seconds(fit, 31), "run": seconds(run, 31), "numpy": seconds(plain, 1)}, points


def analysis_seconds(data: Path, threads: int) -> float:
    """`rp.analyse` in a warm process, with the decision table and the calibrated intervals."""
    keys = ices_stock(data, FBAR_AGES)
    stock = rp.read_stock(keys.pop("data"), fbar_ages=keys.pop("fbar_ages"))
    rp.analyse(stock, threads=threads, **keys)
    return seconds(lambda: rp.analyse(stock, threads=threads, **keys), 7)


def robustness_seconds() -> float:
    """The CPU time of the stage alone, on one thread."""
    (settings,) = read_request(HERRING).stocks.values()
    stock = read_stock(settings)
    others = [name for name in settings.chosen_methods() if name != "robustness"]
    upstream = analyse(stock, settings.model_copy(update={"methods": others}))
    needs = {name: upstream[name] for name in STAGES["robustness"].needs(settings)}
    start = time.process_time()
    run_stage("robustness", stock, settings, needs)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="North Sea saithe as an at-age CSV")
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    compile_all()
    ours, points = in_process(arguments.data, arguments.cores)
    stock = ices_stock(arguments.data, FBAR_AGES)
    report, first = (
        statistics.median(
            command_seconds(stock, 1, ["html", "pdf"], arguments.cores, **how) for _ in range(5)
        )
        for how in ({}, {"first_run": True})
    )
    few, many = (command_seconds(stock, copies, [], arguments.cores) for copies in (8, 80))
    warm, robustness = analysis_seconds(arguments.data, arguments.cores), robustness_seconds()
    msy = defaultdict(lambda: np.nan, time_msy(arguments.data))
    one_stock = msy["fit"] + msy["run"] + msy["three_more"]
    rows = {
        "One EqSim run with summaries": (ours["run"], msy["run"]),
        "The same in plain NumPy": (ours["numpy"], msy["run"]),
        "1,000 bootstrap fits of three models": (ours["fit"], msy["fit"]),
        "The whole command for one stock, with HTML and PDF": (report, one_stock),
        "rp.analyse for that stock, in a warm process": (warm, one_stock),
        "8 stocks, results only, against msy's one": (few, one_stock),
        "80 stocks, results only, against msy's one": (many, one_stock),
        "The robustness analysis of North Sea herring, in CPU time": (robustness, np.nan),
    }
    print("| Work | refpoints (s) | msy (s) | Ratio |\n| --- | ---: | ---: | ---: |")
    for work, (own, peer) in rows.items():
        print(f"| {work} | {own:.3g} | {peer:.3g} | {ENGLISH.number(peer / own)} |")
    print(f"\nThe first run waits {first - report:.3g} s longer, for the kernel to be compiled.")
    print("\n| Point | refpoints | msy |\n| --- | ---: | ---: |")
    for name in (name for name in points if name in msy):
        print(f"| {name} | {points[name]:.3f} | {msy[name]:.3f} |")


if __name__ == "__main__":
    main()
