# The workflow is in workflow/. This file lets `snakemake --cores all` run it from a checkout.


include: "workflow/Snakefile"


rule all:
    input:
        edition=hydrofreq_pipeline.goal,
    localrule: True
