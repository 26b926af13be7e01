rule fit:
    """Screen each sample and fit every candidate."""
    input:
        ancient(jobs.needs("fit")),
    output:
        stamp=jobs.stamp("fit"),
    priority: 1
    resources:
        runtime=jobs.minutes("fit"),
    run:
        jobs.run_stage("fit", wildcards)
