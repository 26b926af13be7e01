"""The page of `hydrofreq serve`, which edits a project and shows its reports in a browser."""
