"""Compile the kernels in a child process, where Numba cannot hold up the pages."""

import atexit
import subprocess
import sys
import threading
from pathlib import Path

import orsched

_lock = threading.Lock()
_child: subprocess.Popen[bytes] | None = None


def start() -> subprocess.Popen[bytes]:
    """Begin, once for each server. With a warm cache the child ends in a moment."""
    global _child
    with _lock:
        if _child is None:
            # From this folder `-m` finds the package, even in a clone where it is not installed.
            folder = Path(orsched.__file__).resolve().parents[1]
            _child = subprocess.Popen([sys.executable, "-m", "orsched.solvers.warmup"], cwd=folder)
            atexit.register(_child.kill)
        return _child


def finished() -> bool:
    """True after a failure too: the kernels then compile on first use, and report their own error."""
    return start().poll() is not None
