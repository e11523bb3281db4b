"""A plan under uncertain durations."""
