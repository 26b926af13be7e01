"""From an annual sample to design values: fit the candidates, adopt one, give its limits."""
