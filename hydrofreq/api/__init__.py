"""The library: `analyse` one station, `run` a network, and `load` what a run wrote."""
