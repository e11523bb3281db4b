"""The process that `Compiler` starts to compile one package of kernels."""

import os
import sys
import threading

from orsched.solvers.compiler import PARENT_VARIABLE
from orsched.solvers.loading import load_here

_NICENESS = 5


def compile_for_parent() -> None:
    """Compile the package that the command line names, and exit. Exit sooner if the parent process ends."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    load_here(sys.argv[1])
    os._exit(0)  # tearing down Numba's objects would take a second


def _end_with_parent() -> None:
    if sys.platform == "win32":
        # Importing NumPy hangs there while another thread reads a piped input (NumPy's issue 24290).
        import _winapi

        parent = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, int(os.environ[PARENT_VARIABLE]))
        _winapi.WaitForSingleObject(parent, _winapi.INFINITE)
    else:
        os.read(sys.stdin.fileno(), 1)  # the pipe closes when the parent ends, however that comes about
    os._exit(1)


if __name__ == "__main__":
    compile_for_parent()
