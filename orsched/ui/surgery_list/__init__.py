"""The Surgery list page, and the uploader that the Plan page shares with it."""
