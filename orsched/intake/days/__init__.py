"""A table to each day's cases."""
