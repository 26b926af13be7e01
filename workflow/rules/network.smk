rule network:
    """Write the tables and index.html, then seal the edition with its manifest."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("network")),
    output:
        stamp=hydrofreq_pipeline.stamp("network"),
    log:
        hydrofreq_pipeline.log("network"),
    localrule: True
    run:
        hydrofreq_pipeline.run("network", wildcards, log[0])
