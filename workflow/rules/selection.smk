rule selection:
    """Screen all estimates, and adopt the framework's reference points."""
    input:
        stock="results/{stock}/stock.json",
        methods=results_before("selection"),
        draws=files_of("selection"),
    output:
        tables=expand("results/{{stock}}/{table}.csv", table=FINAL_TABLES),
        index="results/{stock}/result.json",
        draws="results/{stock}/interval_draws.npy",
        seal="results/{stock}/.checksums/selection",
    params:
        settings=settings_of("selection"),
    run:
        run_script("select_points.py", input, params, output, threads, log)
