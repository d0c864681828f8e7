"""Publish a version of a stock's report."""

from pathlib import Path

from refpoints.archive.publishing import Contents, publish
from refpoints.pipeline.job import Job
from refpoints.pipeline.layout import Layout
from refpoints.pipeline.run_status import update_index
from refpoints.pipeline.seals import sealed_files


def main(job: Job) -> None:
    contents = Contents(
        config=job.params.settings,
        stages=[seal.name for seal in job.input.results if seal.name != "ingest"],
        inputs={name: (Path(path), digest) for name, (path, digest) in job.params.copies.items()},
        results={name: file for seal in job.input.results for name, file in sealed_files(seal).items()},
    )
    (stock_id,), layout = job.params.settings["stocks"], Layout(job.output.seal.parents[3])
    publish(contents, layout.reports / stock_id / job.mark, job.threads)
    update_index(layout, {stock_id: job.mark})
