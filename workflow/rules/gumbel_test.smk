rule gumbel_test:
    """Test k = 0 and adopt a distribution."""
    input:
        stamps=ancient(hydrofreq_pipeline.needs("gumbel_test")),
    output:
        stamp=hydrofreq_pipeline.stamp("gumbel_test"),
    log:
        hydrofreq_pipeline.log("gumbel_test"),
    priority: 2
    resources:
        runtime=hydrofreq_pipeline.minutes("gumbel_test"),
    run:
        hydrofreq_pipeline.run("gumbel_test", wildcards, log[0])
