"""Made-up days: the generators, and the samples that they wrote."""
