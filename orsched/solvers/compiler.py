"""Compiling packages of kernels in child processes: two at a time, and out of the way of pages and of Ctrl-C."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from orsched.kernels.common import cache

PARENT_VARIABLE = "ORSCHED_PARENT_ID"  # on Windows, a virtual environment's launcher hides the child's real parent
_AT_ONCE = 2
_SILENT_SECONDS = 240  # several times what the largest kernel takes on a slow machine
_POLL_SECONDS = 0.05
_ROOT = Path(__file__).resolve().parents[2]  # where a child finds orsched, even in a clone that is not installed


class _Child:
    """A process that compiles one package. Each kernel that it writes to the `folder` is a sign of life."""

    def __init__(self, command: Sequence[str], folder: Path) -> None:
        # What Ctrl-C ends is for the parent to say, so the child is kept out of its console.
        apart: dict[str, Any]
        if sys.platform == "win32":
            apart = {"stdin": subprocess.DEVNULL, "creationflags": subprocess.CREATE_NO_WINDOW}
        else:
            apart = {"stdin": subprocess.PIPE, "start_new_session": True}
        settings = os.environ | {"ORSCHED_CACHE_DIR": str(folder.parent), PARENT_VARIABLE: str(os.getpid())}
        self.process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=_ROOT, env=settings, **apart
        )
        self._folder, self._files, self._heard_at = folder, 0, time.monotonic()

    def is_at_work(self, silent_seconds: float) -> bool:
        if (files := sum(1 for _ in self._folder.glob("*"))) != self._files:
            self._files, self._heard_at = files, time.monotonic()
        return self.process.poll() is None and time.monotonic() - self._heard_at < silent_seconds

    def end(self) -> None:
        self.process.kill()
        self.process.communicate()


class Compiler:
    """Each child runs `command` with a package's name. With no command, `load` is left to compile in this process.

    A package whose child has failed, or has been silent for `silent_seconds`, counts as ready too. It then compiles
    in this process on first use, and reports its own error.
    """

    def __init__(self, command: Sequence[str] | None, silent_seconds: float = _SILENT_SECONDS) -> None:
        self._command, self._silent_seconds = command, silent_seconds
        self._lock = threading.RLock()
        self._queue: list[str] = []
        self._children: dict[str, _Child] = {}
        self._ready: set[str] = set()
        self._killed = False

    @property
    def busy(self) -> bool:
        return bool(self._children)

    def ready(self, *packages: str) -> bool:
        """Whether loading these would take only a moment. It starts nothing."""
        self._ready.update([name for name in packages if name not in self._ready and cache.is_complete(name)])
        return self._ready.issuperset(packages)

    def start(self, *packages: str) -> None:
        """Put those that are not ready first in line."""
        with self._lock:
            wanted = [name for name in packages if not self.ready(name) and name not in self._children]
            self._queue = list(dict.fromkeys([*wanted, *self._queue]))
            was_busy = self.busy
            if self._advance() and not was_busy:
                threading.Thread(target=self._see_through, name="orsched-compiler", daemon=True).start()

    def wait(self, *packages: str) -> None:
        while not self.ready(*packages):
            if self._killed:
                raise KeyboardInterrupt
            self.start(*packages)
            time.sleep(_POLL_SECONDS)

    def kill(self) -> None:
        """For a process that is ending: nothing more is compiled, and whoever waits is interrupted."""
        with self._lock:
            self._killed = True
            for child in self._children.values():
                child.end()
            self._children.clear()

    def _see_through(self) -> None:
        while self._advance():
            time.sleep(_POLL_SECONDS)

    def _advance(self) -> bool:
        """Replace the children that have ended. Returns whether any are at work."""
        with self._lock:
            for package in [name for name, one in self._children.items() if not one.is_at_work(self._silent_seconds)]:
                self._children.pop(package).end()
                self._ready.add(package)
            while self._queue and len(self._children) < _AT_ONCE and not self._killed:
                if not self.ready(package := self._queue.pop(0)):
                    self._launch(package)
            return self.busy

    def _launch(self, package: str) -> None:
        if self._command is None:
            self._ready.add(package)
            return
        try:
            self._children[package] = _Child([*self._command, package], cache.writable_folder(package))
        except OSError:
            self._ready.add(package)


def _child_command() -> list[str] | None:
    """None where Python is frozen or embedded, since `sys.executable` is then the user's own program."""
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)
    return [sys.executable, "-m", "orsched.solvers.compiler_child"] if is_python else None


COMPILER = Compiler(_child_command())
