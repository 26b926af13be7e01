"""The notices of the analysis, by subject. Each function yields those that apply."""
