# This takes a moment and finds most bad input, so it never waits in a cluster's queue.


rule ingest:
    """Read the assessment files into one stock."""
    input:
        data=files_of("ingest"),
    output:
        stock="results/{stock}/stock.json",
        series="results/{stock}/series.csv",
        seal="results/{stock}/.checksums/ingest",
    retries: 0
    localrule: True
    params:
        settings=settings_of("ingest"),
    run:
        run_script("read_data.py", input, params, output, threads, log)
