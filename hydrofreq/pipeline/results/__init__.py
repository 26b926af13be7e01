"""The results folder: its layout, its lock, and the safeguards for the files in it."""
