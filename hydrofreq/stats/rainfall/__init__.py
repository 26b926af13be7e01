"""Design rainfall: depth-duration-frequency curves, their formulas, and design storms."""
