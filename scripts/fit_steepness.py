"""MSY points of curves at fixed and free steepness."""

from refpoints.pipeline.job import Job
from refpoints.stages import steepness
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(steepness.run), job.output.folder)
