"""The addresses of the page, by the step that they serve."""
