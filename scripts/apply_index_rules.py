"""Catch advice from a survey index, and its test in closed loop."""

from refpoints.pipeline.job import Job
from refpoints.stages import index_rules
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(index_rules.run), job.output.folder)
