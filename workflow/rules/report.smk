rule report:
    """Write each station's reports, in the formats that the config asks for."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("report")),
    output:
        stamp=hydrofreq_pipeline.stamp("report"),
    log:
        hydrofreq_pipeline.log("report"),
    priority: 4
    resources:
        runtime=hydrofreq_pipeline.minutes("report"),
    run:
        hydrofreq_pipeline.run("report", wildcards, log[0])
