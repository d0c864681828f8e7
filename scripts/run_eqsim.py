"""Long-term stochastic projections: Fmsy, its range, and the risk points."""

from refpoints.pipeline.job import Job
from refpoints.stages import eqsim
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(eqsim.run, *job.read_parts()), job.output.folder)
