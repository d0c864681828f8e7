"""Project each scenario to its equilibrium at constant F."""

from refpoints.pipeline.job import Job
from refpoints.stages import projection
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(projection.run), job.output.folder)
