"""Plants and their use: scenarios, sizing, runs, KPIs and reports."""
