"""The waiting list and the weeks' choices, as two rows of the settings. The large one is seldom written."""

import json
import sqlite3
from dataclasses import replace
from typing import Any

from orsched.planning.weeks.state import WaitingList, Weeks
from orsched.planning.work import Work

WAITING_LIST, WEEKS = "waiting list", "weeks"


def read(connection: sqlite3.Connection, name: str) -> str:
    """Empty where nothing has been kept."""
    row = connection.execute("SELECT value FROM settings WHERE name = ?", [name]).fetchone()
    return row[0] if row else ""


def has_waiting_list(connection: sqlite3.Connection) -> bool:
    return connection.execute("SELECT 1 FROM settings WHERE name = ?", [WAITING_LIST]).fetchone() is not None


def parsed(name: str, text: str) -> Any:
    kind = WaitingList if name == WAITING_LIST else Weeks
    return kind.from_dict(json.loads(text)) if text else kind()


def write(connection: sqlite3.Connection, value: WaitingList | Weeks) -> None:
    name = WAITING_LIST if isinstance(value, WaitingList) else WEEKS
    connection.execute("DELETE FROM settings WHERE name = ?", [name])
    if value != type(value)():
        connection.execute("INSERT INTO settings VALUES (?, ?)", [name, json.dumps(value.to_dict())])


def forget_treated(connection: sqlite3.Connection, work: Work) -> None:
    """Before a past day loses its case ids, its cases leave the waiting list, where they would seem to wait again."""
    if text := read(connection, WAITING_LIST):
        waiting, weeks, done = parsed(WAITING_LIST, text), parsed(WEEKS, read(connection, WEEKS)), work.day.case_by_id
        accepted, offers = ({key: own[key] for key in own if key not in done} for own in (weeks.accepted, weeks.offers))
        write(connection, replace(waiting, cases=tuple(case for case in waiting.cases if case.id not in done)))
        write(connection, replace(weeks, accepted=accepted, offers=offers))
