"""Compile kernels ahead of their first use: `python -m orsched.solvers.warmup [PACKAGE ...]`."""

import sys

from orsched.solvers.loading import LOADERS, load


def warm_up(*packages: str) -> None:
    for package in packages or LOADERS:
        load(package)


if __name__ == "__main__":
    warm_up(*sys.argv[1:])
