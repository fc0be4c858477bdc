"""From a model to a compiled FMI 2 co-simulation FMU."""
