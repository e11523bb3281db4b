"""Serving a team: who may do what, and the log-in."""
