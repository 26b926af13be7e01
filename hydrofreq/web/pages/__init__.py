"""The addresses of the page, a module for each step."""
