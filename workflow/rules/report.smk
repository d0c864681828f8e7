# The version's folder under reports/ is no output, because Snakemake would delete it before each rebuild.
# The rule is not named `report`, which is a Snakemake keyword.


rule publish:
    """Publish a version of the report, with all that is needed to rebuild it."""
    input:
        results=seals_before("report"),
        files=files_of("report"),
    output:
        seal="results/{stock}/.checksums/report",
    params:
        settings=settings_of("report"),
        copies=param_of("report", "copies"),
    run:
        run_script("publish_report.py", input, params, output, threads, log)
