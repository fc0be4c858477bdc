"""What is made of a run: its provenance, events, totals and KPIs."""
