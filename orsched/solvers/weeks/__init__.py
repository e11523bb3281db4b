"""`allocate`: a session for each case of a horizon, a lower bound, and a timed plan for each date."""
