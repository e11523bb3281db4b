"""The memetic search's kernels: two annealings, crossover, and what they measure."""
