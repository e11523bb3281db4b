"""The panels of the Solver settings page."""
