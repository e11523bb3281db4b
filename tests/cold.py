"""A cold cache without compiling: children that only pretend to, and end when they are told."""

import sys

from orsched.solvers.compiler import Compiler

_STUB = """
import os, pathlib, select, sys
folder, package = pathlib.Path(sys.argv[1]), sys.argv[2]
while not ((folder / package).exists() or (folder / "all").exists()):
    if select.select([sys.stdin], [], [], 0.01)[0]:
        break
"""


class StubCompiler(Compiler):
    def __init__(self, folder):
        super().__init__([sys.executable, "-S", "-c", _STUB, str(folder)])
        self._folder = folder

    @property
    def at_work(self):
        with self._lock:
            return list(self._children)

    def finish(self, *packages):
        """Let these end, or all that there will ever be."""
        for name in packages or ["all"]:
            (self._folder / name).touch()
        self.wait(*packages)


def stub_compiler(monkeypatch, folder, *modules):
    """It stands in for the real one in these modules alone, so that `solve` itself still loads the real kernels."""
    compiler = StubCompiler(folder)
    monkeypatch.setattr(compiler, "ready", lambda *packages: compiler._ready.issuperset(packages))
    for module in modules:
        monkeypatch.setattr(module, "COMPILER", compiler)
    return compiler
