"""Per-recruit points, and the MSY points of each scenario and curve."""

from refpoints.pipeline.job import Job
from refpoints.stages import equilibrium
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(equilibrium.run), job.output.folder)
