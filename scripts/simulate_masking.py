"""Simulate how noise and a narrow range of SSB hide a stock–recruit relation."""

from refpoints.pipeline.job import Job
from refpoints.stages import masking
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(masking.run), job.output.folder)
