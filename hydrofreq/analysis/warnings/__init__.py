"""What the analysis warns of: in the record, the adopted law, the design table and a trend."""
