"""Test recruitment for a shift in productivity, and give each regime's points."""

from refpoints.pipeline.job import Job
from refpoints.stages import productivity
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(productivity.run), job.output.folder)
