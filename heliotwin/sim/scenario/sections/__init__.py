"""The keys of a scenario, one file a section."""
