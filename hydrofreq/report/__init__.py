"""From results to pages, figures and tables, in the reader's language."""
