# These run only where a candidate borrows from other stations.
rule evidence:
    """Find what each record says of the shape."""
    input:
        ancient(jobs.needs("evidence")),
    output:
        stamp=jobs.stamp("evidence"),
    resources:
        runtime=jobs.minutes("evidence"),
    run:
        jobs.run_stage("evidence", wildcards)


rule pool:
    """Learn each pool's prior and growth curve, and lend them to its stations."""
    input:
        ancient(jobs.needs("pool")),
    output:
        stamp=jobs.stamp("pool"),
    localrule: True
    run:
        jobs.run_pool(wildcards)
