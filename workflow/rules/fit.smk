rule fit:
    """Screen each sample and fit every candidate."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("fit")),
    output:
        stamp=hydrofreq_pipeline.stamp("fit"),
    log:
        hydrofreq_pipeline.log("fit"),
    priority: 1
    resources:
        runtime=hydrofreq_pipeline.minutes("fit"),
    run:
        hydrofreq_pipeline.run("fit", wildcards, log[0])
