rule network:
    """Write the tables and index.html, then seal the edition with its manifest."""
    input:
        ancient(jobs.needs("network")),
    output:
        receipt=jobs.receipt("network"),
    localrule: True
    run:
        jobs.run_network()
