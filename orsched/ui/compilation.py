"""The server compiles every kernel from its start, and first those that an open page is waiting for."""

from functools import cache

from orsched.solvers.compiler import COMPILER, Compiler
from orsched.solvers.loading import LOADERS

_OF_A_DAY = [name for name in LOADERS if name != "weeks"]


@cache
def start() -> Compiler:
    COMPILER.start(*LOADERS)
    return COMPILER


def finished(*packages: str) -> bool:
    """Whether these packages, or else all of a day's, are compiled. It never blocks, and puts them first in line."""
    COMPILER.start(*packages or _OF_A_DAY)
    return COMPILER.ready(*packages or _OF_A_DAY)
