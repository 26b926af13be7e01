"""From a rain gauge's records to the annual maximum depths of several durations."""
