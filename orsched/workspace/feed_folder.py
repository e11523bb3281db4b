"""Watching a folder: which of its files are new and have stopped growing. None is ever changed, moved or deleted."""

import hashlib
import os
import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from orsched.intake.grids.files import read_bytes
from orsched.intake.hl7.replies import Verdict
from orsched.model import InputError
from orsched.workspace import feed_review
from orsched.workspace.database import is_passing
from orsched.workspace.feed_exports import Export
from orsched.workspace.feed_messages import Receipt
from orsched.workspace.log import Actor
from orsched.workspace.store import Workspace

_UNFINISHED = (".tmp", ".part", ".partial", ".filepart", ".crdownload")
_SHOWN_BYTES = 4000
_POLLS_BEFORE_UNREADABLE = 6  # Windows lets nobody read a file while its writer has it open


class _Stamp(NamedTuple):
    size: int
    written_ns: int


class Watcher:
    def __init__(self, workspace: Workspace, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder.")
        self._workspace, self._folder = workspace, folder.resolve()
        self._source = _printable(f"the folder {self._folder.name or self._folder}")
        self._stamps: dict[Path, _Stamp] = {}  # as the last poll found them
        self._done: dict[Path, _Stamp] = {}
        self._failures: dict[Path, int] = {}

    def poll(self) -> Iterator[Receipt]:
        """Take or refuse each file that is new, and unchanged since the last poll. The oldest goes first."""
        before, self._stamps = self._stamps, self._listing()
        if before.keys() != self._stamps.keys():
            self._forget_missing()
        for path, stamp in sorted(self._stamps.items(), key=lambda item: (item[1].written_ns, item[0])):
            if before.get(path) == stamp != self._done.get(path) and (outcome := self._look_at(path, stamp)):
                yield outcome

    def _look_at(self, path: Path, stamp: _Stamp) -> Receipt | None:
        try:
            content = read_bytes(path)
        except InputError as error:
            self._failures[path] = self._failures.get(path, 0) + 1
            if self._failures[path] != _POLLS_BEFORE_UNREADABLE:
                return None
            feed_review.keep_refusal(self._workspace, self._source, str(error), b"", (), _printable(str(path)))
            return Receipt(Verdict.UNUSABLE, str(error))
        if _stamp_of(path) != stamp:
            return None
        with self._workspace.reading() as connection:
            known = connection.execute(
                "SELECT 1 FROM feed_files WHERE folder = ? AND name = ? AND digest = ?", _row(path, content)
            ).fetchone()
        outcome = None if known else take_file(self._workspace, path, content, stamp.written_ns / 1e9, self._source)
        self._done[path] = stamp
        return outcome

    def _listing(self) -> dict[Path, _Stamp]:
        own = str(self._workspace.path.resolve()) if self._workspace.path else None
        try:
            paths = [path for path in self._folder.iterdir() if path.is_file()]
        except OSError as error:
            raise InputError(f"Cannot read the folder {self._folder}: {error.strerror}.") from None
        return {
            path: stamp
            for path in paths
            if not (path.name.startswith((".", "~")) or path.name.lower() in ("thumbs.db", "desktop.ini"))
            and path.suffix.lower() not in _UNFINISHED
            and str(path).removesuffix("-journal") != own
            and (stamp := _stamp_of(path))
        }

    def _forget_missing(self) -> None:
        self._done = {path: stamp for path, stamp in self._done.items() if path in self._stamps}
        self._failures = {path: times for path, times in self._failures.items() if path in self._stamps}
        folder, names = _digest(self._folder), {_digest(path.name) for path in self._stamps}
        with self._workspace.writing() as connection:
            kept = connection.execute("SELECT name FROM feed_files WHERE folder = ?", [folder]).fetchall()
            gone = [(folder, name) for (name,) in kept if name not in names]
            connection.executemany("DELETE FROM feed_files WHERE folder = ? AND name = ?", gone)


def take_file(
    workspace: Workspace, path: Path, content: bytes, written: float, source: str, actor: Actor | None = None
) -> Receipt:
    """As `take_message`, for a whole file."""
    export, name = Export(workspace, path, content, written), _printable(str(path))

    def note_seen(connection: sqlite3.Connection) -> None:
        connection.execute("INSERT OR REPLACE INTO feed_files VALUES (?, ?, ?)", _row(path, content))
        if actor is None:
            feed_review.note_heard(workspace, source)

    try:
        export.read()
        with workspace.writing() as connection:
            taken = export.take(actor or Actor(source))
            feed_review.clear_refusal(workspace, b"", name)
            note_seen(connection)
        return Receipt(Verdict.ACCEPTED, f"Took {taken} from {path.name}.")
    except InputError as error:
        if is_passing(error):
            raise
        reason = f"{path.name}: {error}"
    with workspace.writing() as connection:
        shown = content[:_SHOWN_BYTES] if export.is_text and export.dates else b""
        feed_review.keep_refusal(workspace, source, reason, shown, export.dates, name)
        note_seen(connection)
    return Receipt(Verdict.UNUSABLE, reason)


def _stamp_of(path: Path) -> _Stamp | None:
    with suppress(OSError):
        status = path.stat()
        return _Stamp(status.st_size, status.st_mtime_ns)
    return None


def _row(path: Path, content: bytes) -> list[str]:
    return [_digest(path.parent), _digest(path.name), hashlib.sha256(content).hexdigest()]


def _digest(name: str | Path) -> str:
    """A file's name may say whose it is, so it is not kept."""
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:32]


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()
