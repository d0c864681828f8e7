"""The harvest rates of highest yield and of 5% risk."""

from refpoints.pipeline.job import Job
from refpoints.stages import stochsim
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(stochsim.run), job.output.folder)
