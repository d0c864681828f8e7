"""Read a stock's assessment files."""

from refpoints.ingest.reading import read_stock
from refpoints.pipeline.job import Job
from refpoints.stock.series_table import write_series
from refpoints.stock.storage import write_stock


def main(job: Job) -> None:
    stock = read_stock(job.settings)
    write_stock(stock, job.output.stock)
    write_series(stock.series, job.output.series, stock.ssb_measure)
