# What Snakemake cannot do itself: notice an altered result, and give each failed stock a cause.

import atexit

from refpoints.cluster.slurm import check_submissions
from refpoints.pipeline.compiling import ensure_compiled
from refpoints.pipeline.run_status import close_run, error_messages, open_run, show_life
from refpoints.pipeline.seals import write_note


rule note_rebuild:
    """Say why a result does not match its checksums. The new note is an input that has it built again."""
    log:
        r"logs/{stock}/rebuilt/{stage}.{number,\d+}",
    localrule: True
    params:
        cause=cause_of_rebuild,
    message:
        "{wildcards.stock}: rebuilding {wildcards.stage}, because {params.cause}"
    run:
        write_note(Path(log[0]), params.cause)


onstart:
    try:
        show_life()
        check_submissions(INTERNALS.slurm_requests())
    except InputError as error:
        sys.exit(f"Error: {error}")
    open_run(plan())
    if any(settings.chosen_methods() for settings in REQUEST.stocks.values()):
        ensure_compiled()


onsuccess:
    close_run(plan(), succeeded=True)


onerror:
    close_run(plan(), succeeded=False, submitted=INTERNALS.on_cluster)
    # At exit, so that the message comes after Snakemake's own.
    for message in reversed(error_messages(plan())):
        atexit.register(print, f"Error: {message}", file=sys.stderr)
