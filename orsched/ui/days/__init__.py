"""The Days page."""
