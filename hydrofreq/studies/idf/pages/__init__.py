"""A rain gauge's report, as text and plain data for `idf.html`."""
