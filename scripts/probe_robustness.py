"""Recompute the adopted points with other years, curves and biology."""

from refpoints.pipeline.job import Job
from refpoints.stages import robustness
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(robustness.run), job.output.folder)
