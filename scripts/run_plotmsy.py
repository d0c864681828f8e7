"""Posterior MSY points of three curves and of their mixture."""

from refpoints.pipeline.job import Job
from refpoints.stages import plotmsy
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(plotmsy.run), job.output.folder)
