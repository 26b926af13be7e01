# These run only where a candidate borrows from other stations.
rule evidence:
    """Summarise what each record says of the shape."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("evidence")),
    output:
        stamp=hydrofreq_pipeline.stamp("evidence"),
    log:
        hydrofreq_pipeline.log("evidence"),
    resources:
        runtime=hydrofreq_pipeline.minutes("evidence"),
    run:
        hydrofreq_pipeline.run("evidence", wildcards, log[0])


rule pool:
    """Estimate each pool's prior and growth curve from its stations' summaries."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("pool")),
    output:
        stamp=hydrofreq_pipeline.stamp("pool"),
    log:
        hydrofreq_pipeline.log("pool"),
    localrule: True
    run:
        hydrofreq_pipeline.run("pool", wildcards, log[0])
