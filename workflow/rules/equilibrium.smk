# The methods that find MSY in a deterministic equilibrium.


rule equilibrium:
    """Per-recruit points, and the MSY points of each scenario and curve."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
    output:
        folder=directory("results/{stock}/equilibrium"),
        seal="results/{stock}/.checksums/equilibrium",
    params:
        settings=settings_of("equilibrium"),
        required=param_of("equilibrium", "required"),
    run:
        run_script("solve_equilibrium.py", input, params, output, threads, log)


rule steepness:
    """MSY points of curves at fixed and free steepness."""
    input:
        stock="results/{stock}/stock.json",
    output:
        folder=directory("results/{stock}/steepness"),
        seal="results/{stock}/.checksums/steepness",
    params:
        settings=settings_of("steepness"),
    run:
        run_script("fit_steepness.py", input, params, output, threads, log)


rule nsr:
    """MSY points from a non-parametric stock–recruit curve."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
    output:
        folder=directory("results/{stock}/nsr"),
        seal="results/{stock}/.checksums/nsr",
    params:
        settings=settings_of("nsr"),
    run:
        run_script("fit_nsr.py", input, params, output, threads, log)


rule plotmsy:
    """Posterior MSY points of three curves and of their mixture."""
    input:
        stock="results/{stock}/stock.json",
        limits="results/{stock}/limits",
    output:
        folder=directory("results/{stock}/plotmsy"),
        seal="results/{stock}/.checksums/plotmsy",
    params:
        settings=settings_of("plotmsy"),
    run:
        run_script("run_plotmsy.py", input, params, output, threads, log)
