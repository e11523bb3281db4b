"""The process that `Compiler` starts to compile one package of kernels."""

import os
import sys
import threading

from orsched.solvers.loading import load_here

_NICENESS = 5


def compile_for_parent() -> None:
    """A child's whole life. Its input closes when the parent ends, however that comes about."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    load_here(sys.argv[1])
    os._exit(0)  # tearing down Numba's objects would take a second


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    compile_for_parent()
