"""How time and memory grow with the size of the work.

python -m benchmarks.scaling SAITHE_AT_AGE.csv
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.commands import ices_stock
from refpoints.config import StockSettings
from refpoints.ingest.reading import read_stock
from refpoints.kernel.jit import compile_all
from refpoints.methods.eqsim.runs import Run
from refpoints.methods.eqsim.setup import prepare
from refpoints.recruitment.fitting import fit_recruitment
from refpoints.registry.stages import STAGES
from refpoints.stages.running import analyse, run_stage
from refpoints.tables.storage import read_result, write_result

MAIN_STAGES = ("recruitment", "limits", "equilibrium", "eqsim", "decisions", "productivity", "selection")
_KIBIBYTE = 1024 if sys.platform == "darwin" else 1


def run_seconds(data: Path, fbar_ages: tuple[int, int], draws: int, years: int, f_values: int) -> float:
    """The least CPU time of one EqSim run with its points, on one thread. It keeps a quarter of the years."""
    keys = {"recruitment": {"draws": draws}, "eqsim": {"years": years, "kept_years": years // 4}}
    settings = StockSettings.model_validate(ices_stock(data, fbar_ages, **keys))
    stock, f = read_stock(settings), np.linspace(0, 1.2, f_values)
    eqsim = prepare(stock, settings, fit_recruitment(stock, settings), 1)
    eqsim = replace(eqsim, blim=float(np.nanmin(stock.series.ssb)), shocks=None)
    first, *later = eqsim.chunks()
    times = []
    for _ in range(4):
        start = time.process_time()
        run = Run(eqsim, eqsim.scan(f, first), f, for_yield=True)
        _ = run.pooled_with([run.another_chunk(chunk) for chunk in later]).points
        times.append(time.process_time() - start)
    return min(times)


def growth(data: Path, fbar_ages: tuple[int, int]) -> dict[str, float]:
    """How many times as long a run takes with ten times the draws, years or F values."""
    usual = {"draws": 1000, "years": 200, "f_values": 41}
    base = run_seconds(data, fbar_ages, **usual)
    return {
        key: run_seconds(data, fbar_ages, **usual | {key: 10 * size}) / base for key, size in usual.items()
    }


def analysis_growth(data: Path, fbar_ages: tuple[int, int]) -> dict[str, float]:
    """The same for the CPU time of all of the stock's stages."""

    def cost(draws: int = 1000, years: int = 200) -> float:
        keys = {"recruitment": {"draws": draws}, "eqsim": {"years": years, "kept_years": years // 4}}
        settings = StockSettings.model_validate(ices_stock(data, fbar_ages, **keys))
        stock, start = read_stock(settings), time.process_time()
        analyse(stock, settings)
        return time.process_time() - start

    base = min(cost(), cost())
    return {"draws": cost(draws=10_000) / base, "years": cost(years=2000) / base}


def stage_costs(
    keys: dict[str, object], stages: tuple[str, ...] = MAIN_STAGES
) -> dict[str, tuple[float, float]]:
    """Each stage's CPU seconds and peak MB, in a fresh process that reads and writes its tables."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        return {name: pool.submit(_stage_cost, name, keys, Path(folder)).result() for name in stages}


def _stage_cost(name: str, keys: dict[str, object], folder: Path) -> tuple[float, float]:
    settings = StockSettings.model_validate(keys)
    compile_all()
    upstream = {need: read_result(folder / need) for need in STAGES[name].needs(settings)}
    write_result(run_stage(name, read_stock(settings), settings, upstream), folder / name)
    return time.process_time(), _megabytes(resource.getrusage(resource.RUSAGE_SELF))


def command_peak_mb(data: Path, fbar_ages: tuple[int, int], draws: int = 100_000) -> float:
    """The peak memory of the largest process of the whole command, the report included."""
    stock = ices_stock(data, fbar_ages, recruitment={"draws": draws})
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(json.dumps({"stocks": {"large": stock}}), encoding="utf-8")
        command = [sys.executable, "-m", "refpoints", "run", "--cores", "2"]
        # Only jobs that are the command's own descendants count towards its usage.
        env = os.environ | {"REFPOINTS_WORKER": "off"}
        with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return _megabytes(usage)


def _megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / _KIBIBYTE / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="an at-age CSV")
    parser.add_argument("--fbar-ages", type=int, nargs=2, default=(3, 6))
    parser.add_argument("--draws", type=int, default=100_000)
    arguments = parser.parse_args()
    stock = arguments.data, tuple(arguments.fbar_ages)
    for key, ratio in growth(*stock).items():
        print(f"Ten times the {key}: {ratio:.1f} times as long for one run")
    for key, ratio in analysis_growth(*stock).items():
        print(f"Ten times the {key}: {ratio:.1f} times as long for all the stages")
    keys = ices_stock(*stock, recruitment={"draws": arguments.draws})
    for name, (seconds, megabytes) in stage_costs(keys).items():
        print(f"{name:12} {seconds:6.1f} s {megabytes:5.0f} MB")
    print(f"The whole command's largest process: {command_peak_mb(*stock, arguments.draws):.0f} MB")


if __name__ == "__main__":
    main()
