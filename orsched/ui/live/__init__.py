"""The Plan page on the day itself."""
