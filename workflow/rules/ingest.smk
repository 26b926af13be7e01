rule ingest:
    """Turn each station's records into its annual sample."""
    output:
        stamp=jobs.stamp("ingest"),
    priority: 0
    resources:
        runtime=jobs.minutes("ingest"),
    run:
        jobs.run_stage("ingest", wildcards)
