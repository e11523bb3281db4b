"""Method `memetic`: a population of plans, each improved by annealing, beside a proof."""
