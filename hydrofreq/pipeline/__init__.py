"""Name the tasks that an edition needs, have Snakemake run those that are missing, and seal it."""
