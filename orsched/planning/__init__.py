"""The planner's loop: the booking, edits to a plan, and the saved work."""
