"""A day's work or a set-up as the columns of a row, and back. Learnt durations are stored once for all who use them."""

import hashlib
import json
import sqlite3
import zlib
from typing import Any, NamedTuple

from orsched.model import InputError
from orsched.model.durations import Durations
from orsched.model.setup import Setup
from orsched.planning.work import Work
from orsched.planning.work_file import work_from_dict, work_to_dict


class Document(NamedTuple):
    durations: str | None  # their digest
    checksum: int
    content: str


class Documents:
    """It remembers the durations that it met last, which are large and seldom change."""

    def __init__(self) -> None:
        self._latest: tuple[str, str, Durations] | None = None

    def write(self, connection: sqlite3.Connection, value: Work | Setup) -> Document:
        data = work_to_dict(value) if isinstance(value, Work) else value.to_dict()
        durations, digest = (value.setup if isinstance(value, Work) else value).durations, None
        if durations:
            learnt = data.get("setup", data).pop("durations")
            if not (self._latest and self._latest[2] == durations):
                text = _json(learnt)
                self._latest = _digest(text), text, durations
            digest = self._latest[0]
            connection.execute("INSERT OR IGNORE INTO durations VALUES (?, ?)", self._latest[:2])
        content = _json(data)
        return Document(digest, zlib.crc32(content.encode()), content)

    def work(self, connection: sqlite3.Connection, document: Document) -> Work:
        return work_from_dict(self._data(connection, document))

    def setup(self, connection: sqlite3.Connection, document: Document) -> Setup:
        return Setup.from_dict(self._data(connection, document))

    def _data(self, connection: sqlite3.Connection, document: Document) -> dict[str, Any]:
        if not isinstance(document.content, str) or zlib.crc32(document.content.encode()) != document.checksum:
            raise InputError("Its checksum is wrong.")
        data = json.loads(document.content)
        if digest := document.durations:
            if not (self._latest and self._latest[0] == digest):
                row = connection.execute("SELECT content FROM durations WHERE digest = ?", [digest]).fetchone()
                if not row or _digest(str(row[0])) != digest:
                    raise InputError("Its learnt durations are damaged.")
                self._latest = digest, row[0], Durations.from_dict(json.loads(row[0]))
            data.get("setup", data)["durations"] = self._latest[2]
        return data


def _json(data: object) -> str:
    """With a question mark for any broken character, as in saved work."""
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(errors="replace").decode()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
