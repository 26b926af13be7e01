"""Regional frequency analysis by L-moments, after Hosking & Wallis (1997)."""
