"""Opens a workbook of any kind. All but the smallest are read in a child process with limits on time and memory.

A few kilobytes can unpack to gigabytes, and a damaged file can make a library abort, which would take the dashboard
and everybody's work with it.
"""

import io
import os
import pickle
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

from orsched.intake.grids.sheet import DAMAGED, MAX_UNPACKED_BYTES, Sheet
from orsched.model import InputError

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PROTECTED = "The workbook is protected by a password. Save a copy without one."
_MOST_SECONDS = 60
_MOST_MEMORY = 900 * 2**20
_SMALL_BYTES = 100_000  # unpacked
_ANSWER_MARK = b"\x00orsched workbook\x00"  # start-up code, such as sitecustomize, may print before the answer


def read_workbook(data: bytes) -> list[Sheet]:
    if data.startswith(XLS_MARK):
        if "EncryptedPackage".encode("utf-16-le") in data:  # a protected XLSX is wrapped in the old format
            raise InputError(_PROTECTED)
        return _in_child(data)
    return _read(data) if _unpacked_size(data) <= _SMALL_BYTES else _in_child(data)


def _unpacked_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size, names = sum(part.file_size for part in archive.infolist()), archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError, OverflowError):
        raise InputError(DAMAGED) from None
    if "xl/workbook.bin" in names:
        raise InputError("The file is a binary workbook (XLSB). Save it as XLSX or CSV.")
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB. "
            "Export fewer days, or save the list as CSV."
        )
    return size


def _read(data: bytes) -> list[Sheet]:
    try:
        if data.startswith(XLS_MARK):
            from orsched.intake.grids.xls import read_xls

            return read_xls(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" in archive.namelist():
                from orsched.intake.grids.ods import read_ods

                if b"encryption-data" in b"".join(map(archive.read, {"META-INF/manifest.xml"} & {*archive.namelist()})):
                    raise InputError(_PROTECTED)
                return read_ods(archive)
            from orsched.intake.grids.xlsx import read_xlsx

            return read_xlsx(archive, data)
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries fail in many ways, and a panic in Rust is no Exception
        raise InputError(_PROTECTED if "encrypted" in str(error).lower() else DAMAGED) from None


def _in_child(data: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", "-m", __name__]
    root = Path(__file__).parents[__name__.count(".")]
    settings = os.environ | {"PYTHONPATH": os.pathsep.join([str(root), *filter(None, sys.path)])}
    try:
        child = subprocess.run(
            command, input=data, capture_output=True, timeout=_MOST_SECONDS, env=settings, check=True
        )
    except subprocess.SubprocessError:
        raise InputError(
            f"The workbook is damaged, or needs more than the limit of {_MOST_MEMORY // 2**20} MB or "
            f"{_MOST_SECONDS} s to open. Save the list as CSV."
        ) from None
    _, found, pickled = child.stdout.partition(_ANSWER_MARK)
    if not found:
        raise InputError("The workbook could not be opened, as Python gave no answer. Save the list as CSV.")
    answer = pickle.loads(pickled)
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


def _answer() -> object:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a core dump would put the list on disk
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        return _read(sys.stdin.buffer.read())
    except InputError as error:
        return str(error)


if __name__ == "__main__":
    with open(1, "wb", closefd=False) as pipe:  # start-up code may have replaced sys.stdout
        pipe.write(_ANSWER_MARK + pickle.dumps(_answer()))
