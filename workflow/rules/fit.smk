rule fit:
    """Screen each sample and fit every candidate."""
    input:
        ancient(jobs.needs("fit")),
    output:
        receipt=jobs.receipt("fit"),
    priority: 1
    resources:
        runtime=jobs.minutes("fit"),
    run:
        jobs.run_stage("fit", wildcards)
