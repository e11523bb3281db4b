"""What every kernel shares: the decorators and the random numbers."""
