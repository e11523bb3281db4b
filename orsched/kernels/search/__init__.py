"""The kernels of the memetic search."""
