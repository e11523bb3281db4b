"""The files that a plan can be published as, and how they are named and written."""

import os
import re
import secrets
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from orsched.export.rows import schedule_rows
from orsched.export.table import csv_bytes
from orsched.intake.documents import json_bytes
from orsched.model import InputError
from orsched.model.words import listing
from orsched.planning.work import Work
from orsched.solvers import Result


@dataclass(frozen=True)
class Format:
    label: str
    mime: str
    write: Callable[[Work, Result], bytes]

    def render(self, work: Work) -> bytes:
        if work.result is None:
            raise InputError("There is no plan to publish yet. Solve first.")
        return self.write(work, work.shown or work.result)


def _workbook(work: Work, result: Result) -> bytes:
    from orsched.export.workbook import workbook

    return workbook(work, result)


def _sheet(work: Work, result: Result) -> bytes:
    from orsched.export.sheet import sheet

    return sheet(work, result).encode("utf-8", errors="replace")


def _csv(work: Work, result: Result) -> bytes:
    rows = schedule_rows(result)
    return csv_bytes(rows, None if rows else ["Room", "Order", "Start", "End", "Case"])


def _json(work: Work, result: Result) -> bytes:
    return json_bytes(result.to_dict()) + b"\n"


FORMATS = {
    ".xlsx": Format("Excel workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _workbook),
    ".csv": Format("Schedule as CSV", "text/csv", _csv),
    ".html": Format("Sheet as HTML", "text/html", _sheet),
    ".json": Format("Plan as JSON", "application/json", _json),
}


def file_name(work: Work, ending: str, kind: str = "plan") -> str:
    """plan-2027-01-12.xlsx, or the list's title in place of a date, cut down to what every system allows."""
    title = re.sub(r"(?i)\.(csv|tsv|txt|xlsx?|ods|json)$", "", work.title)
    about = re.sub(r"[\W_]+", "-", work.date or title)[:40].strip("-")
    return "-".join(filter(None, [kind, about])) + ending


def format_for(path: Path) -> Format:
    """The format that the ending names. Refuses a path that cannot be written, so that no solving is wasted."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot write {path}: the ending must be one of {listing(FORMATS)}.")
    try:
        if path.is_dir():
            raise InputError(f"Cannot write {path}: it is a folder.")
        if not (folder := path.resolve().parent).is_dir():
            raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
        if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
            raise InputError(f"Cannot write {path}: permission is denied.")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    return FORMATS[path.suffix.lower()]


def write_atomically(path: Path, content: bytes) -> None:
    """Readers see the old file or the whole new one. A file that is replaced keeps its permissions."""
    target = path.resolve()
    draft = target.with_name(f".orsched-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
