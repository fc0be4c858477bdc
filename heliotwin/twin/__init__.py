"""The master bus and what every layer stands on. Knows nothing of solar plants."""
