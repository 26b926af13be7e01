# `hydrofreq run` starts this workflow. In a checkout so does `snakemake --cores all`, which takes
# `--config project=CONFIG.yaml results=DIR`.
#
# A job is one stage of a chunk of stations. Its output is a stamp, whose name is a digest of the
# data, settings and code behind it. The times of files play no part, so every input is `ancient`.
from hydrofreq.pipeline.execution.snakefile import attach

jobs = attach(
    config,
    is_main=workflow.is_main_process,
    cores=workflow.resource_settings.cores or 1,
)


wildcard_constraints:
    key=r"[A-Za-z0-9_/-]+",
    digest=r"[0-9a-f]+-[0-9]+",


onstart:
    jobs.begin()


rule all:
    input:
        jobs.goal,
    localrule: True


include: "workflow/rules/ingest.smk"
include: "workflow/rules/pool.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/gumbel_test.smk"
include: "workflow/rules/intervals.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/network.smk"
