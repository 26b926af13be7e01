"""What every other package builds on: records, years, units, messages and stored files."""
