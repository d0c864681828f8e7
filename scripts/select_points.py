"""Screen all estimates, and adopt the framework's reference points."""

import pandas as pd

from refpoints.pipeline.job import Job
from refpoints.registry.frameworks import FINAL_TABLES, OPTIONAL_TABLES
from refpoints.stages import selection
from refpoints.tables.storage import write_result, write_table


def main(job: Job) -> None:
    result, folder = job.attempt(selection.run), job.output.index.parent
    if unlisted := sorted(result.tables.keys() - set(FINAL_TABLES)):
        raise LookupError(f"{unlisted} must be among FINAL_TABLES, or a report version would not keep them")
    write_result(result, folder)
    # A rule has the same outputs for every stock, so a table that does not apply gets a header and no rows.
    for name in OPTIONAL_TABLES.keys() - result.tables.keys():
        write_table(pd.DataFrame(columns=list(OPTIONAL_TABLES[name])), folder / f"{name}.csv")
