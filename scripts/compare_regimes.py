"""Show how productivity has changed, and what that does to the points."""

from refpoints.pipeline.job import Job
from refpoints.stages import productivity
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(productivity.run), job.output.folder)
