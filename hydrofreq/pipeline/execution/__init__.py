"""Get planned tasks done: by Snakemake or directly, in long-lived worker processes."""
