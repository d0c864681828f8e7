"""Estimate and screen the biomass limits."""

from refpoints.pipeline.job import Job
from refpoints.stages import limits
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(limits.run), job.output.folder)
