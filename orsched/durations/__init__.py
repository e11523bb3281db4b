"""Learning durations from a history of past cases, and checking them on cases that the fit has not seen."""
