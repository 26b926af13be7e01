rule network:
    """Write the tables and index.html, then seal the edition with its manifest."""
    input:
        ancient(jobs.needs("network")),
    output:
        stamp=jobs.stamp("network"),
    localrule: True
    run:
        jobs.run_network()
