"""A grid to a table: which rows are cases, and which column holds which field."""
