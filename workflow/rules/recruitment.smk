rule recruitment:
    """Fit the stock–recruit curves, and draw their uncertainty."""
    input:
        stock="results/{stock}/stock.json",
        limits=branch(given(breakpoint_is_blim), "results/{stock}/limits"),
        draws=files_of("recruitment"),
    output:
        folder=directory("results/{stock}/recruitment"),
        seal="results/{stock}/.checksums/recruitment",
    params:
        settings=settings_of("recruitment"),
    run:
        run_script("fit_recruitment.py", input, params, output, threads, log)
