"""Project one share of EqSim's replicates."""

from refpoints.errors import UnsupportedError
from refpoints.pipeline.job import Job
from refpoints.stages import eqsim


def main(job: Job) -> None:
    stock, upstream = job.read_stock(), job.read_upstream()
    try:
        job.write_part(eqsim.run_part(stock, job.settings, upstream, job.threads, *job.params.part))
    except UnsupportedError:
        # That is for the job that joins the parts to say.
        job.write_part({})
