"""Fit on some years of a network, and score on the others."""
