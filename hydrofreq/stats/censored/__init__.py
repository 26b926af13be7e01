"""Released names for censored samples. `hydrofreq.fit` takes the same data and options."""
