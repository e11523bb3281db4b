"""The Weeks page."""
