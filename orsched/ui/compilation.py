"""The server compiles every kernel from its start, and first those that an open page is waiting for."""

from functools import cache

from orsched.solvers.compiler import COMPILER, Compiler
from orsched.solvers.loading import LOADERS


@cache
def start() -> Compiler:
    COMPILER.start(*LOADERS)
    return COMPILER


def finished(*packages: str) -> bool:
    """Whether these packages of kernels, or else all, are compiled. It never blocks, and puts them first in line."""
    COMPILER.start(*packages or LOADERS)
    return COMPILER.ready(*packages or LOADERS)
