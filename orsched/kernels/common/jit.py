"""The decorators that compile kernels, and the types of their arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from orsched.kernels.common.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# A NumPy record array. Numba passes each array as seven values, so one table compiles and runs faster than columns.
Table: TypeAlias = Any

# Kernels allocate nothing, which spares them Numba's atomic reference counts: callers own all buffers.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and its machine code is kept on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if compiled is not function:
        compiled._cache = KernelCache(function)
    return compiled


def inlined(function: Function) -> Function:
    """A function that is merged into the kernels that call it. Called from Python, it runs as Python."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def summing(function: Function) -> Function:
    """An `inlined` function that may add its terms in any order, and so several at a time."""
    return register_jitable(forceinline=True, fastmath={"reassoc", "contract", "nnan", "nsz"}, **_OPTIONS)(function)


def columns(whole: str = "", real: str = "") -> np.dtype:
    """The type of a `Table`, from the names of its integer and its floating-point columns."""
    return np.dtype((np.record, [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]))


def table(kind: np.dtype, shape: int | tuple[int, ...], **values: object) -> Table:
    """Zeros, but for the columns that are given."""
    made = np.zeros(shape, kind)
    for name, value in values.items():
        made[name] = value
    return made.view(np.recarray)


def ints(values: object) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int64)
