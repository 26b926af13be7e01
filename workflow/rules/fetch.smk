rule fetch:
    """Save what each address, service and database answers as a snapshot."""
    input:
        hydrofreq_pipeline.always_due,
    output:
        stamp=hydrofreq_pipeline.fetch_stamp,
    log:
        hydrofreq_pipeline.fetch_log,
    localrule: True
    run:
        hydrofreq_pipeline.fetch(output.stamp, log[0])
