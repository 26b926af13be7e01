rule intervals:
    """Compute return levels and their confidence limits."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("intervals")),
    output:
        stamp=hydrofreq_pipeline.stamp("intervals"),
    log:
        hydrofreq_pipeline.log("intervals"),
    priority: 3
    resources:
        runtime=hydrofreq_pipeline.minutes("intervals"),
    run:
        hydrofreq_pipeline.run("intervals", wildcards, log[0])
