"""How much the solver's settings matter on one day, over several seeds."""
