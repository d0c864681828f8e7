# The log, message, threads, resources and group of all rules that have a `seal` and name none of their own.
# This file comes after those rules.

from refpoints.cluster.slurm import slurm_resources
from refpoints.pipeline.layout import library_hash
from refpoints.pipeline.resources import demand, groups, most_threads
from refpoints.pipeline.seals import Rebuilds


@functools.cache
def rebuilds(stock):
    """A cluster's job takes the notes as the login node left them."""
    return Rebuilds(plan()[stock], examine=INTERNALS.is_main_process)


def every_result(wildcards):
    jobs = [(own.stock_id, stage) for own in plan().stocks() for stage in own.recipes]
    seals = [f"results/{stock}/.checksums/{stage}" for stock, stage in jobs]
    return [*seals, *(note for job in jobs for note in rebuilds(job[0]).notes(job[1]))]


def cause_of_rebuild(wildcards, output):
    """Snakemake does not track a parameter that takes `output`, so an old note never causes a rerun."""
    return rebuilds(wildcards.stock).causes.get(wildcards.stage, "that was asked for")


def bookkeeping(stage):
    def asked(name):
        return lambda wildcards, attempt: getattr(
            demand(stage, REQUEST.stocks[wildcards.stock], attempt), name
        )

    def threads(wildcards, attempt):
        if INTERNALS.on_cluster:
            return asked("threads")(wildcards, attempt)
        # On one machine, stocks side by side use the cores better than threads within one job do.
        most, cores = most_threads(stage), INTERNALS.cores
        return max(1, min(most, cores // len(REQUEST.stocks))) if cores else most

    def group(wildcards):
        own = groups(plan()[wildcards.stock], REQUEST.stocks[wildcards.stock]) if INTERNALS.groups else {}
        if stage in own:
            INTERNALS.submit_as_one(own[stage], len(own))
        return own.get(stage)

    return {
        "notes": lambda wildcards: rebuilds(wildcards.stock).notes(stage.format(**wildcards)),
        "code": library_hash(),
        "log": f"logs/{{stock}}/{stage}.log",
        "message": f"{{stock}}: {stage}".replace("{", "{wildcards."),
        "group": group,
        "threads": threads,
        "resources": {**slurm_resources(), "mem_mb": asked("mem_mb"), "runtime": asked("runtime")},
    }


for sealed_rule, stage_name in INTERNALS.new_sealed_rules():
    INTERNALS.complete(sealed_rule, **bookkeeping(stage_name))
