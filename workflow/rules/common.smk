# The config, and the functions that the rules name. Reading this changes nothing on disk.

import functools
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

from refpoints.errors import InputError
from refpoints.pipeline import failures
from refpoints.pipeline.internals import Internals, for_script
from refpoints.pipeline.plan import Plan, can_be_input
from refpoints.pipeline.request import request_of_workflow
from refpoints.pipeline.workers import SUCCEEDED, WORKERS
from refpoints.registry.frameworks import FINAL_TABLES
from refpoints.registry.stages import STAGES, breakpoint_is_blim, has_closed_loop

INTERNALS = Internals(workflow)

try:
    REQUEST = request_of_workflow(config, **INTERNALS.config_sources())
except InputError as error:
    sys.exit(f"Error: {error}")


wildcard_constraints:
    stock="|".join(map(re.escape, REQUEST.stocks)),
    part=r"\d+",


@functools.cache
def plan():
    """An importing workflow may give every path a prefix, which shows in the rules' outputs."""
    INTERNALS.use_threads_on_a_node()
    return Plan(REQUEST, Path(rules.ingest.output.stock).parents[2], INTERNALS.written)


def configured(stage, wildcards):
    return plan().configured(wildcards.stock, stage.format(**wildcards))


# Inputs


def given(condition):
    return lambda wildcards: condition(REQUEST.stocks[wildcards.stock])


def results_before(stage):
    def of(wildcards):
        needs = STAGES[stage].needs(REQUEST.stocks[wildcards.stock])
        return [f"results/{wildcards.stock}/{need}" for need in needs]

    return of


def seals_before(stage):
    """A seal lists the files of a result."""

    def of(wildcards):
        upstream = configured(stage, wildcards).upstream
        return [f"results/{wildcards.stock}/.checksums/{need}" for need in upstream]

    return of


def parts_of(stage):
    def of(wildcards):
        upstream = configured(stage, wildcards).upstream
        return [f"results/{wildcards.stock}/{need}" for need in upstream if need.startswith(f"{stage}-part")]

    return of


def files_of(stage):
    """The user's files that the stage's settings name."""

    def of(wildcards):
        paths = configured(stage, wildcards).sources.values()
        # Snakemake adds an importing workflow's prefix to every relative path.
        paths = paths if plan().layout.root == Path() else map(Path.absolute, paths)
        return [path.as_posix() for path in paths if can_be_input(path)]

    return of


# Parameters


def param_of(stage, name):
    return lambda wildcards: configured(stage, wildcards).params[name]


def settings_of(stage):
    """The config's keys that the stage's record lists, so that no other change reruns it."""
    return param_of(stage, "settings")


# Running


def run_script(script, input, params, output, threads, log):
    """Run scripts/<script> in a worker. A `script:` job would import Snakemake, which outlasts most stages."""
    seal, log = Path(output.seal), Path(log[0])
    stock, stage = plan()[seal.parents[1].name], seal.name
    # A cluster tries a failed job again.
    failures.forget(stock.layout, stock.stock_id, stage)
    answer = WORKERS.run(script, stock, stage, for_script(input, params, output), threads, log)
    if not answer:
        failures.record(failures.stopped(stage, log), stock.layout, stock.stock_id, stage)
    if answer != SUCCEEDED:
        raise WorkflowError(f"The job failed; see {log}.")
