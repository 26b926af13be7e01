"""Statistical tests: of k = 0, of fit, of trend, of low outliers and of historical floods."""
