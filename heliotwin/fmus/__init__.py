"""Component models, fluid properties, and the exporter that compiles models to FMUs."""
