"""From a specification to sizes and maps."""
