"""Project today's stock under the adopted rule, and measure its risk."""

from refpoints.pipeline.job import Job
from refpoints.stages import rule_test
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(rule_test.run), job.output.folder)
