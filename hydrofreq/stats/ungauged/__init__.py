"""Floods at a site without a gauge, from the gauges of a network. docs/sites.md gives the
method."""
