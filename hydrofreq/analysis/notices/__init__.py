"""What the analysis warns of: in the record, the adopted distribution, the design table and a
trend."""
