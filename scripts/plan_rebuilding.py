"""Find the target, the timeline and the catches of a rebuilding plan."""

from refpoints.pipeline.job import Job
from refpoints.stages import rebuilding
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(rebuilding.run), job.output.folder)
