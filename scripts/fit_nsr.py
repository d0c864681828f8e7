"""MSY points from a non-parametric stock–recruit curve."""

from refpoints.pipeline.job import Job
from refpoints.stages import nsr
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(nsr.run), job.output.folder)
