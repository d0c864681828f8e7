# Catch advice and its tests. `results_before` lists the fits, the limits and each chosen method that estimates.


rule index_rules:
    """Catch advice from a survey index, and its test in closed loop."""
    input:
        stock="results/{stock}/stock.json",
        fits=branch(given(has_closed_loop), ["results/{stock}/recruitment", "results/{stock}/limits"]),
    output:
        folder=directory("results/{stock}/index_rules"),
        seal="results/{stock}/.checksums/index_rules",
    params:
        settings=settings_of("index_rules"),
    run:
        run_script("apply_index_rules.py", input, params, output, threads, log)


rule rule_test:
    """Project today's stock under the adopted rule, and measure its risk."""
    input:
        stock="results/{stock}/stock.json",
        estimates=results_before("rule_test"),
    output:
        folder=directory("results/{stock}/rule_test"),
        seal="results/{stock}/.checksums/rule_test",
    params:
        settings=settings_of("rule_test"),
    run:
        run_script("assess_rule.py", input, params, output, threads, log)


rule rebuilding:
    """Find the target, the timeline and the catches of a rebuilding plan."""
    input:
        stock="results/{stock}/stock.json",
        estimates=results_before("rebuilding"),
    output:
        folder=directory("results/{stock}/rebuilding"),
        seal="results/{stock}/.checksums/rebuilding",
    params:
        settings=settings_of("rebuilding"),
    run:
        run_script("plan_rebuilding.py", input, params, output, threads, log)


rule catch_options:
    """Next year's catch under the rule, and under other options."""
    input:
        stock="results/{stock}/stock.json",
        estimates=results_before("catch_options"),
    output:
        folder=directory("results/{stock}/catch_options"),
        seal="results/{stock}/.checksums/catch_options",
    params:
        settings=settings_of("catch_options"),
    run:
        run_script("forecast_catch.py", input, params, output, threads, log)


rule robustness:
    """Recompute the adopted points with other years, curves and biology."""
    input:
        stock="results/{stock}/stock.json",
        estimates=results_before("robustness"),
        draws=files_of("robustness"),
    output:
        folder=directory("results/{stock}/robustness"),
        seal="results/{stock}/.checksums/robustness",
    params:
        settings=settings_of("robustness"),
    run:
        run_script("probe_robustness.py", input, params, output, threads, log)


rule decisions:
    """Give the points and the status that would follow from each candidate Blim."""
    input:
        stock="results/{stock}/stock.json",
        estimates=results_before("decisions"),
        draws=files_of("decisions"),
    output:
        folder=directory("results/{stock}/decisions"),
        seal="results/{stock}/.checksums/decisions",
    params:
        settings=settings_of("decisions"),
    run:
        run_script("tabulate_decisions.py", input, params, output, threads, log)


rule productivity:
    """Show how productivity has changed, and what that does to the points."""
    input:
        stock="results/{stock}/stock.json",
        estimates=results_before("productivity"),
        draws=files_of("productivity"),
    output:
        folder=directory("results/{stock}/productivity"),
        seal="results/{stock}/.checksums/productivity",
    params:
        settings=settings_of("productivity"),
    run:
        run_script("compare_regimes.py", input, params, output, threads, log)
