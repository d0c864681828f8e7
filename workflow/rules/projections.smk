# The methods that simulate the stock.


rule eqsim:
    """Long-term stochastic projections: Fmsy, its range, and the risk points."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
        limits="results/{stock}/limits",
        parts=parts_of("eqsim"),
    output:
        folder=directory("results/{stock}/eqsim"),
        seal="results/{stock}/.checksums/eqsim",
    params:
        settings=settings_of("eqsim"),
        required=param_of("eqsim", "required"),
    run:
        run_script("run_eqsim.py", input, params, output, threads, log)


rule eqsim_part:
    """One share of EqSim's replicates, where `eqsim.jobs` splits them."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
        limits="results/{stock}/limits",
    output:
        folder=directory("results/{stock}/eqsim-part{part}"),
        seal="results/{stock}/.checksums/eqsim-part{part}",
    params:
        settings=settings_of("eqsim-part{part}"),
        part=param_of("eqsim-part{part}", "part"),
    run:
        run_script("run_eqsim_part.py", input, params, output, threads, log)


rule projection:
    """Project each scenario to its equilibrium at constant F."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
    output:
        folder=directory("results/{stock}/projection"),
        seal="results/{stock}/.checksums/projection",
    params:
        settings=settings_of("projection"),
    run:
        run_script("project_scenarios.py", input, params, output, threads, log)


rule stochsim:
    """The harvest rates of highest yield and of 5% risk."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
        limits="results/{stock}/limits",
    output:
        folder=directory("results/{stock}/stochsim"),
        seal="results/{stock}/.checksums/stochsim",
    params:
        settings=settings_of("stochsim"),
    run:
        run_script("run_stochsim.py", input, params, output, threads, log)


rule masking:
    """Simulate how noise and a narrow range of SSB hide a stock–recruit relation."""
    input:
        stock="results/{stock}/stock.json",
        recruitment="results/{stock}/recruitment",
    output:
        folder=directory("results/{stock}/masking"),
        seal="results/{stock}/.checksums/masking",
    params:
        settings=settings_of("masking"),
    run:
        run_script("simulate_masking.py", input, params, output, threads, log)
