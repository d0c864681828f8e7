rule limits:
    """Estimate and screen the biomass limits."""
    input:
        stock="results/{stock}/stock.json",
    output:
        folder=directory("results/{stock}/limits"),
        seal="results/{stock}/.checksums/limits",
    params:
        settings=settings_of("limits"),
        required=param_of("limits", "required"),
    run:
        run_script("estimate_limits.py", input, params, output, threads, log)
