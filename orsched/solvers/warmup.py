"""Compile every kernel ahead of its first use: `python -m orsched.solvers.warmup`."""

from orsched.kernels.risk import warmup as risk
from orsched.solvers.loading import load_kernels


def warm_up() -> None:
    load_kernels("memetic")
    load_kernels("paper")
    risk.warm_up()


if __name__ == "__main__":
    warm_up()
