"""The decorators that compile kernels, and where their machine code is cached."""

import hashlib
import inspect
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL, and keep its machine code on disk."""
    return _compile(function)


def hot(function: Function) -> Function:
    """A kernel for inner loops. It cannot allocate arrays, which spares it Numba's atomic reference counts."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A small `hot` kernel that is merged into its callers, so that its array arguments cost nothing."""
    return _compile(function, _nrt=False, forceinline=True)


def summing(function: Function) -> Function:
    """An `inlined` kernel that may add its terms in any order, and so several at a time."""
    return _compile(function, _nrt=False, forceinline=True, fastmath={"reassoc", "contract"})


def _compile(function: Function, **options: object) -> Function:
    options |= {"nogil": True, "no_cfunc_wrapper": True}
    shared_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(Path(inspect.getfile(function)).parent))
    try:
        return numba.njit(cache=True, error_model="numpy", **options)(function)
    except RuntimeError:  # no folder can be written: compile at each start
        return numba.njit(error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = shared_folder


@cache
def _cache_folder(package: Path) -> Path:
    """Named by the sources, since Numba itself misses an edit to a callee in another file."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(source.read_bytes())
    root = os.environ.get("ORSCHED_CACHE_DIR") or platformdirs.user_cache_dir("orsched")
    return Path(root) / f"{package.name}-{digest.hexdigest()[:16]}"
