"""Next year's catch under the rule, and under other options."""

from refpoints.pipeline.job import Job
from refpoints.stages import catch_options
from refpoints.tables.storage import write_result


def main(job: Job) -> None:
    write_result(job.attempt(catch_options.run), job.output.folder)
