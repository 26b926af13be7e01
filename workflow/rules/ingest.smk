rule ingest:
    """Turn each station's records into its annual sample."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("ingest")),
    output:
        stamp=hydrofreq_pipeline.stamp("ingest"),
    log:
        hydrofreq_pipeline.log("ingest"),
    priority: 0
    resources:
        runtime=hydrofreq_pipeline.minutes("ingest"),
    run:
        hydrofreq_pipeline.run("ingest", wildcards, log[0])
