rule plan:
    """Lock the results folder, check that no data are lost, and write down the tasks."""
    output:
        stamp=hydrofreq_pipeline.stamp("plan"),
    log:
        hydrofreq_pipeline.log("plan"),
    localrule: True
    run:
        hydrofreq_pipeline.start(output.stamp, log[0])
