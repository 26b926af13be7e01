rule intervals:
    """Compute return levels and their confidence limits."""
    input:
        ancient(jobs.needs("intervals")),
    output:
        stamp=jobs.stamp("intervals"),
    priority: 3
    resources:
        runtime=jobs.minutes("intervals"),
    run:
        jobs.run_stage("intervals", wildcards)
