"""Kernels' machine code on disk: one checksummed file for each, written whole or not at all.

Numba's own cache trusts what it reads, and shares an unlocked index between processes. A package's manifest
lists the files that it needs, so that `is_complete` can answer without Numba.
"""

import contextlib
import hashlib
import os
import pickle
import sys
import tempfile
import uuid
from collections import defaultdict
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import platformdirs

_KERNELS = Path(__file__).parents[1]
_CHECKSUM = hashlib.sha256().digest_size
_MANIFEST = "manifest"
_SWITCHES = ("NUMBA_BOUNDSCHECK", "NUMBA_OPT", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")
_used: defaultdict[str, set[str]] = defaultdict(set)  # each package's files that this process has read or written
_spare: dict[str, tempfile.TemporaryDirectory[str]] = {}


def folder(package: str) -> Path:
    usual = os.environ.get("ORSCHED_CACHE_DIR") or platformdirs.user_cache_dir("orsched")
    return Path(_spare[package].name if package in _spare else usual).absolute() / _name(package)


def writable_folder(package: str) -> Path:
    """Where the usual folder is not writable, a temporary one takes its place until this process ends."""
    try:
        folder(package).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder(package)).close()
    except OSError:
        _spare[package] = tempfile.TemporaryDirectory(prefix="orsched-", ignore_cleanup_errors=True)
    return folder(package)


def mark_complete(package: str) -> None:
    """Record that the kernels which this process has used are all that the package needs."""
    if _used[package] and not is_complete(package):
        _write(folder(package) / _MANIFEST, "\n".join(sorted(_used[package])).encode())


def is_complete(package: str) -> bool:
    """Whether the package would load without compiling."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return True
    manifest = _read(folder(package) / _MANIFEST)
    return manifest is not None and all(_read(folder(package) / name) for name in manifest.decode().split())


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    return content[_CHECKSUM:] if hashlib.sha256(content[_CHECKSUM:]).digest() == content[:_CHECKSUM] else None


def _write(path: Path, content: bytes) -> None:
    draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}")
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@cache
def _name(package: str) -> str:
    """Named by the sources, since a kernel's code holds that of its callees in other files."""
    switches = [os.environ.get(name) for name in _SWITCHES]
    digest = hashlib.sha256(f"{metadata.version('numba')} {sys.version_info[:2]} {switches} {_processor()}".encode())
    for source in sorted({*(_KERNELS / package).glob("*.py"), *(_KERNELS / "common").glob("*.py")}):
        digest.update(source.read_bytes())
    return f"{package}-{digest.hexdigest()[:16]}"


def _processor() -> str:
    """The CPU that Numba compiles for. A profile that roams between machines then has a folder for each kind."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell them on some systems
        features = ""
    return f"{binding.get_process_triple()} {binding.get_host_cpu_name()} {features}"


class KernelCache:
    """Stands in for a Numba dispatcher's cache. A file that is missing, damaged or unwritable means compiling."""

    def __init__(self, function: Any) -> None:
        self._package, self._name = function.__module__.split(".")[-2], f"{function.__module__}.{function.__name__}"
        self.cache_path = None

    def load_overload(self, signature: object, context: Any) -> object:
        from numba.core.compiler import CompileResult

        context.refresh()
        content = _read(self._path(signature, context.codegen()))
        return None if content is None else CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: object, compiled: Any) -> None:
        from numba.core.serialize import dumps

        _write(self._path(signature, compiled.codegen), dumps(compiled._reduce()))

    def _path(self, signature: object, codegen: Any) -> Path:
        variant = hashlib.sha256(f"{signature} {codegen.magic_tuple()}".encode()).hexdigest()[:16]
        _used[self._package].add(name := f"{self._name}-{variant}.kernel")
        return folder(self._package) / name
