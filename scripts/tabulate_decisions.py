"""Give the points and the status that would follow from each candidate Blim."""

from refpoints.pipeline.job import Job
from refpoints.stages import decisions
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(decisions.run), job.output.folder)
