"""The gauges of a pool as catchments, from which the floods of other catchments are predicted."""
