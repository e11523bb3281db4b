"""Numba kernels: arrays in, arrays out. Each subpackage is compiled and cached as one unit."""
