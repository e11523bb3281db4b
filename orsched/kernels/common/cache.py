"""Kernels' machine code on disk: one checksummed file for each, written whole or not at all.

Numba's own cache trusts what it reads, and shares an unlocked index between processes.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import uuid
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import platformdirs

_KERNELS = Path(__file__).parents[1]
_CHECKSUM = hashlib.sha256().digest_size


def folder(package: str) -> Path:
    return Path(os.environ.get("ORSCHED_CACHE_DIR") or platformdirs.user_cache_dir("orsched")) / _name(package)


@cache
def _name(package: str) -> str:
    """Named by the sources, since a kernel's code holds that of its callees in other files."""
    switches = [os.environ.get(name) for name in ("NUMBA_BOUNDSCHECK", "NUMBA_OPT")]
    digest = hashlib.sha256(f"{metadata.version('numba')} {sys.version_info[:2]} {switches}".encode())
    for source in sorted({*(_KERNELS / package).glob("*.py"), *(_KERNELS / "common").glob("*.py")}):
        digest.update(source.read_bytes())
    return f"{package}-{digest.hexdigest()[:16]}"


class KernelCache:
    """Stands in for a Numba dispatcher's cache. A file that is missing, damaged or unwritable means compiling."""

    def __init__(self, function: Any) -> None:
        self._package, self._name = function.__module__.split(".")[-2], f"{function.__module__}.{function.__name__}"
        self.cache_path = None

    def load_overload(self, signature: object, context: Any) -> object:
        from numba.core.compiler import CompileResult

        context.refresh()
        try:
            content = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        if hashlib.sha256(content[_CHECKSUM:]).digest() != content[:_CHECKSUM]:
            return None
        return CompileResult._rebuild(context, *pickle.loads(content[_CHECKSUM:]))

    def save_overload(self, signature: object, compiled: Any) -> None:
        from numba.core.serialize import dumps

        path, content = self._path(signature, compiled.codegen), dumps(compiled._reduce())
        draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}")
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(hashlib.sha256(content).digest() + content)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, signature: object, codegen: Any) -> Path:
        variant = hashlib.sha256(f"{signature} {codegen.magic_tuple()}".encode()).hexdigest()[:16]
        return folder(self._package) / f"{self._name}-{variant}.kernel"
