"""What a workspace remembers for its sources: where each case is, and which messages and exports it has taken."""

import json
import sqlite3
import time
from typing import NamedTuple

from orsched.intake.hl7.siu import Seen
from orsched.planning.work import Work

MOST_UNKNOWN_CASES = 10_000  # that were cancelled before any booking came


class CaseHistory(NamedTuple):
    """The `date` that messages last put a case on, which were `seen`, and the actual `times` that they gave."""

    date: str | None
    seen: Seen
    times: dict[str, int]


def index_cases(connection: sqlite3.Connection, date: str, work: Work) -> None:
    """Keep `dates_of` true to the day's listing."""
    old = {case_id for (case_id,) in connection.execute("SELECT id FROM listed_cases WHERE date = ?", [date])}
    new = {case.id for case in work.listing.cases if date and work.listing.has_ids}
    connection.executemany("DELETE FROM listed_cases WHERE id = ? AND date = ?", [(key, date) for key in old - new])
    connection.executemany("INSERT INTO listed_cases VALUES (?, ?)", [(key, date) for key in new - old])


def dates_of(connection: sqlite3.Connection, case_id: str) -> list[str]:
    """The dates whose listing may have that id."""
    return [
        date for (date,) in connection.execute("SELECT date FROM listed_cases WHERE id = ? ORDER BY date", [case_id])
    ]


def history_of(connection: sqlite3.Connection, case_id: str) -> CaseHistory:
    query = "SELECT date, booked, sent, digests, times FROM feed_cases WHERE id = ?"
    if (row := connection.execute(query, [case_id]).fetchone()) is None:
        return CaseHistory(None, Seen(), {})
    date, booked, sent, digests, times = row
    return CaseHistory(date if booked else None, Seen(sent, tuple(digests.split())), json.loads(times))


def keep_history(connection: sqlite3.Connection, case_id: str, history: CaseHistory, else_date: str) -> None:
    """Store the history. If the case is on no day, it is forgotten with `else_date`, or once there are too many."""
    date, seen, times = history
    row = [case_id, date or else_date, date is not None, seen.sent, " ".join(seen.digests), json.dumps(times)]
    connection.execute("INSERT OR REPLACE INTO feed_cases VALUES (?, ?, ?, ?, ?, ?)", row)
    if date is None:
        oldest = "SELECT rowid FROM feed_cases WHERE booked = 0 ORDER BY rowid DESC LIMIT -1 OFFSET ?"
        connection.execute(f"DELETE FROM feed_cases WHERE rowid IN ({oldest})", [MOST_UNKNOWN_CASES])


def latest_export(connection: sqlite3.Connection, date: str) -> tuple[float, int]:
    """When the latest export of that date was written, in seconds since 1970, and the log's last id once it was in."""
    return connection.execute("SELECT written, version FROM feed_exports WHERE date = ?", [date]).fetchone() or (0, 0)


def note_export(connection: sqlite3.Connection, date: str, written: float) -> None:
    """A time in the future is taken as now, or it would shut out the exports that follow."""
    row = [date, max(min(written, time.time()), latest_export(connection, date)[0])]
    connection.execute("INSERT OR REPLACE INTO feed_exports VALUES (?, ?, (SELECT coalesce(max(id), 0) FROM log))", row)


def forget_date(connection: sqlite3.Connection, date: str) -> None:
    """All that is kept of messages and files about that date."""
    for table in ("listed_cases", "feed_cases", "feed_exports"):
        connection.execute(f"DELETE FROM {table} WHERE date = ?", [date])
    connection.execute("DELETE FROM refusals WHERE ? != '' AND instr(dates, ?)", [date, date])


def forget_before(connection: sqlite3.Connection, cutoff: str) -> None:
    """The same for what belongs to no day, once it is past keeping. It writes only if there is any."""
    for rows in (
        "FROM feed_cases WHERE date < :cutoff",
        "FROM refusals WHERE time < :cutoff OR (dates != '' AND dates < :cutoff)",
    ):
        if connection.execute(f"SELECT 1 {rows}", {"cutoff": cutoff}).fetchone():
            connection.execute(f"DELETE {rows}", {"cutoff": cutoff})
