"""Confidence limits of return levels, parameters and return periods."""
