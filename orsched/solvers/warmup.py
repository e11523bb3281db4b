"""Compile kernels ahead of their first use: `python -m orsched.solvers.warmup [PACKAGE ...]`."""

import sys

from orsched.solvers.loading import LOADERS, load


def warm_up(*packages: str) -> None:
    load(*(packages or LOADERS))


if __name__ == "__main__":
    try:
        warm_up(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
