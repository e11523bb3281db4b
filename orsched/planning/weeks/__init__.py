"""The weeks ahead: a waiting list and the booked days as a horizon, and a draft of those weeks to accept."""
