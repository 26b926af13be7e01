"""A report as a Word document, made from the same page as its PDF."""
