"""The log: who changed, published or downloaded what. Every change to a workspace passes `record`."""

import datetime
import json
import sqlite3
from collections.abc import Collection
from typing import NamedTuple

from orsched.model import InputError

DOWNLOAD = "download"  # the one kind of entry that changes nothing


class Actor(NamedTuple):
    """Whoever gives a command: a user, a browser, the command line or the hospital's system."""

    name: str
    may_change: bool = True


class LogEntry(NamedTuple):
    """`date` is the day that was changed, or None for the hospital's set-up. `text` goes with the patient details."""

    time: str
    actor: str
    date: str | None
    command: str
    text: str

    @property
    def sentence(self) -> str:
        return f"{self.actor}, at {self.time[11:16]}: {self.text or self.command}"


class LoggedChange(NamedTuple):
    """An entry, the `version` that it gave its day, and its subjects."""

    version: int
    entry: LogEntry
    subjects: frozenset[str]


class ForbiddenError(InputError):
    """The actor may only look."""


class ClashError(InputError):
    """Someone else has changed the same thing since the actor last saw the day."""


def require_planner(actor: Actor) -> None:
    if not actor.may_change:
        raise ForbiddenError(f"{actor.name} is a viewer, and cannot change anything. Nothing was changed.")


def record(
    connection: sqlite3.Connection,
    moment: datetime.datetime,
    actor: Actor,
    date: str | None,
    command: str,
    text: str,
    subjects: Collection[str] = (),
) -> int:
    """Add an entry and return its id. It raises for a viewer, which rolls back the transaction that it is part of."""
    if command != DOWNLOAD:
        require_planner(actor)
    whole = text.encode(errors="replace").decode()
    row = [moment.isoformat(timespec="seconds"), actor.name, date, command, whole, json.dumps(sorted(subjects))]
    return connection.execute("INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, ?)", row).lastrowid or 0


def entries(connection: sqlite3.Connection, date: str | None) -> list[LogEntry]:
    query = "SELECT time, actor, date, command, text FROM log" + " WHERE date = ?" * (date is not None)
    return [LogEntry(*row) for row in connection.execute(f"{query} ORDER BY id", [date][: date is not None])]


def changes_since(connection: sqlite3.Connection, date: str, version: int) -> list[LoggedChange]:
    query = "SELECT id, time, actor, date, command, text, subjects FROM log WHERE date = ? AND id > ? AND command != ?"
    rows = connection.execute(f"{query} ORDER BY id", [date, version, DOWNLOAD])
    return [LoggedChange(row[0], LogEntry(*row[1:-1]), frozenset(json.loads(row[-1]))) for row in rows]
