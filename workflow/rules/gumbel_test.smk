rule gumbel_test:
    """Test k = 0 and adopt a distribution."""
    input:
        ancient(jobs.needs("gumbel_test")),
    output:
        stamp=jobs.stamp("gumbel_test"),
    priority: 2
    resources:
        runtime=jobs.minutes("gumbel_test"),
    run:
        jobs.run_stage("gumbel_test", wildcards)
