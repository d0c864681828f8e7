"""Fit the stock–recruit curves, and draw their uncertainty."""

from refpoints.pipeline.job import Job
from refpoints.stages import recruitment
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(recruitment.run), job.output.folder)
