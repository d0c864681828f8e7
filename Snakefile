# From stock assessment files to reference points and a report.
#
# The config is ./config.yaml, or the file given with --configfile. There is no `configfile:`
# directive: Snakemake would merge the two, and the examples would leak into a user's run.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/recruitment.smk"
include: "workflow/rules/limits.smk"
include: "workflow/rules/equilibrium.smk"
include: "workflow/rules/projections.smk"
include: "workflow/rules/advice.smk"
include: "workflow/rules/selection.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/bookkeeping.smk"
include: "workflow/rules/run_status.smk"


rule all:
    default_target: True
    input:
        every_result,
