"""The lower bound, and the exact step that closes what is left."""
