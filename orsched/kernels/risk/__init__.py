"""Plans under uncertain durations: their simulation, and the search for the least expected cost."""
