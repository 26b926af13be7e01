rule result:
    """Make any result file a target, or the input of another rule. The edition writes them all."""
    input:
        edition=hydrofreq_pipeline.goal_for_result,
    output:
        file=update(hydrofreq_pipeline.result),
    wildcard_constraints:
        file=hydrofreq_pipeline.result_names,
    localrule: True


rule one_job:
    """Run all the stages in one job: as a module, or on data that other rules make."""
    input:
        sources=hydrofreq_pipeline.source_files,
    output:
        stamp=hydrofreq_pipeline.one_job_stamp,
    log:
        hydrofreq_pipeline.one_job_log,
    threads: workflow.resource_settings.cores or 1
    run:
        hydrofreq_pipeline.run_in_one_job(threads, output.stamp, log[0])
