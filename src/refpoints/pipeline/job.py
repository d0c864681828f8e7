"""What a script is given: the input, params and output of its rule, and nothing else.

Around the script, `run_job` checks that each input matches its seal, and seals the output.
"""

import runpy
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from refpoints.checksums import checksum
from refpoints.config import StockSettings
from refpoints.errors import InputError
from refpoints.ingest.files import input_files
from refpoints.pipeline import failures, seals
from refpoints.pipeline.layout import SCRIPTS, library_hash
from refpoints.pipeline.plan import StockPlan, whole_stage
from refpoints.registry.stages import STAGES
from refpoints.stages.own_settings import for_stock, restricted
from refpoints.stages.running import attempt
from refpoints.stock import Stock
from refpoints.stock.given_f import require_f_ages
from refpoints.stock.storage import load_stock
from refpoints.tables.reading import INDEX
from refpoints.tables.result import Result, Upstream
from refpoints.tables.storage import read_result

_PART_FILE = "part.npz"


@dataclass(frozen=True)
class Job:
    """Each input and output is a `Path` or a list of them, under its name. `mark` is a hash of the params."""

    input: SimpleNamespace
    params: SimpleNamespace
    output: SimpleNamespace
    threads: int
    mark: str

    @cached_property
    def settings(self) -> StockSettings:
        """The keys in `params.settings`, and no others."""
        return restricted(self.params.settings)

    def read_stock(self) -> Stock:
        return load_stock(self.input.stock)

    def read_upstream(self) -> Upstream:
        """The results among the inputs. One that has no name of its own, in a list, has its folder's."""
        folders: dict[str, Path] = {}
        for name, given in vars(self.input).items():
            folders |= {path.name: path for path in given} if isinstance(given, list) else {name: given}
        return {name: read_result(path) for name, path in folders.items() if (path / INDEX).is_file()}

    def read_parts(self) -> list[dict[str, np.ndarray]]:
        """What the parts of a split stage wrote."""
        parts = []
        for folder in self.input.parts:
            with np.load(folder / _PART_FILE) as stored:
                parts.append(dict(stored))
        return parts

    def attempt(self, run: Callable[..., Result], *more: object) -> Result:
        """Run a stage. If the data cannot support it, the result is a warning, unless `params.required`."""
        stock, settings, upstream = self.read_stock(), self.settings, self.read_upstream()
        require_f_ages(stock, settings)
        return attempt(
            self.output.seal.name,
            stock,
            upstream,
            lambda: run(stock, for_stock(settings, stock), upstream, self.threads, *more),
            required=getattr(self.params, "required", False),
        )

    def write_part(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.output.folder.mkdir(parents=True, exist_ok=True)
        np.savez(self.output.folder / _PART_FILE, allow_pickle=False, **arrays)


def run_job(
    script: str, plan: StockPlan, stage: str, given: list[SimpleNamespace], threads: int, log: Path
) -> bool:
    """Whether the script succeeded. If it did not, the cause is recorded for the end of the run.

    `given` are the rule's input, params and output.
    """
    inputs, params, outputs = given
    try:
        with log.open("w", encoding="utf-8") as stream, redirect_stdout(stream), redirect_stderr(stream):
            try:
                _run_sealed(
                    script, plan, stage, Job(inputs, params, outputs, threads, plan.recipes[stage].mark)
                )
            except Exception as error:
                print(error if isinstance(error, InputError) else traceback.format_exc())
                raise
    except Exception as error:
        failures.record(failures.explained(error, stage, log), plan.layout, plan.stock_id, stage)
        return False
    return True


def _run_sealed(script: str, plan: StockPlan, stage: str, job: Job) -> None:
    recipe = plan.recipes[stage]
    if recipe.fault:
        raise recipe.fault
    origin = _examine_inputs(plan, stage)
    inputs = {path.absolute() for path in [*recipe.sources.values(), *recipe.added]}
    for path in _named_by_settings(stage, job):
        if inputs.isdisjoint([path.absolute(), *path.absolute().parents]):
            problem = f"its settings name {path.as_posix()}, which is no input of its rule"
            raise InputError(f"job {stage}", problem, "Name the same file in both.")
    runpy.run_path(str(SCRIPTS / script))["main"](job)
    if _examine_inputs(plan, stage) != origin:
        raise _changed(stage, "its inputs were written to")
    named = (given for name, given in vars(job.output).items() if name != "seal")
    outputs = (path for given in named for path in (given if isinstance(given, list) else [given]))
    files = (path for out in outputs for path in (out.glob("[!.]*") if out.is_dir() else [out]))
    seals.write_seal(plan, stage, origin[0], files)


def _named_by_settings(stage: str, job: Job) -> list[Path]:
    """The library opens the user's files by the paths in the settings."""
    if stage == "report":
        return [Path(path) for path, _ in job.params.copies.values()]
    return input_files(job.settings) if stage == "ingest" else STAGES[whole_stage(stage)].files(job.settings)


def _examine_inputs(plan: StockPlan, stage: str) -> tuple[dict[str, object], list[tuple[int, int]]]:
    """What the job is made from, and the times of the user's files, which show an edit that was undone."""
    recipe = plan.recipes[stage]
    if recipe.code != library_hash():
        raise _changed(stage, "refpoints has changed")
    for need in recipe.upstream:
        if cause := seals.mismatch(plan, need):
            raise _changed(stage, f"the result of {need} no longer holds, because {cause}")
    for name, path in recipe.sources.items():
        if checksum(path) != recipe.data[name]:
            raise InputError(str(path), "the file changed during the run", "Run again.")
    times = [(status.st_mtime_ns, status.st_ctime_ns) for status in map(Path.stat, recipe.sources.values())]
    return seals.made_from(plan, stage), times


def _changed(stage: str, what: str) -> InputError:
    return InputError(f"job {stage}", f"something changed during the run: {what}", "Run again.")
