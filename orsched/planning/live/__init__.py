"""A piece of work on the day itself: what happens, the forecast, emergencies, repairs and what was published."""
