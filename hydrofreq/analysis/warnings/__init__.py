"""What the analysis warns of: in the record, in the adopted law, and in the design table."""
