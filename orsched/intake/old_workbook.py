"""XLS workbooks, read in a child process.

They cannot be measured beforehand, and a damaged one can make the library abort, which would take the dashboard and
everybody's work with it.
"""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from orsched.intake.sheet import Sheet
from orsched.intake.workbook import DAMAGED, PROTECTED, read_workbook
from orsched.model import InputError

_MOST_SECONDS = 60
_MOST_MEMORY = 2 * 2**30


def read_old_workbook(data: bytes) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a protected XLSX is wrapped in the old format
        raise InputError(PROTECTED)
    command = [sys.executable, "-P", "-m", __name__]
    settings = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])}
    try:
        child = subprocess.run(
            command, input=data, capture_output=True, timeout=_MOST_SECONDS, env=settings, check=True
        )
    except subprocess.SubprocessError:
        raise InputError(DAMAGED) from None
    answer = json.loads(child.stdout)
    if isinstance(answer, str):
        raise InputError(answer)
    return [Sheet(**sheet) for sheet in answer]


def _answer() -> object:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        return [vars(sheet) for sheet in read_workbook(sys.stdin.buffer.read())]
    except InputError as error:
        return str(error)


if __name__ == "__main__":
    print(json.dumps(_answer()))
