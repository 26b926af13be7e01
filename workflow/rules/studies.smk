# Each study in hydrofreq/studies has a rule that computes and a rule that reports.
for study_stage in hydrofreq_pipeline.study_stages:

    rule:
        name:
            study_stage
        input:
            stamps=ancient(hydrofreq_pipeline.needs(study_stage)),
        output:
            stamp=hydrofreq_pipeline.stamp(study_stage),
        log:
            hydrofreq_pipeline.log(study_stage),
        resources:
            runtime=hydrofreq_pipeline.minutes(study_stage),
        run:
            hydrofreq_pipeline.run(rule, wildcards, log[0])
