"""Scenario files: their keys, defaults and sources, and how they are loaded."""
