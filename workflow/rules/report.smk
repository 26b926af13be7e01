rule report:
    """Write report.html and report.pdf, as far as the config asks for them."""
    input:
        ancient(jobs.needs("report")),
    output:
        stamp=jobs.stamp("report"),
    priority: 4
    resources:
        runtime=jobs.minutes("report"),
    run:
        jobs.run_stage("report", wildcards)
