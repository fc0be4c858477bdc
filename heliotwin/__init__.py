"""A co-simulation digital twin of a hybrid solar plant."""
