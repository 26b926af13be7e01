"""From a station's records to its annual sample."""
