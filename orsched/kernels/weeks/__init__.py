"""Allocating cases to the sessions of some weeks: annealing, and the Lagrangian bounds."""
