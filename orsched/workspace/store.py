"""`Workspace`: where commands are applied to days, and written with who gave them."""

import datetime
import sqlite3
from collections import OrderedDict
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import NamedTuple

from orsched.application.anonymous import without_patient_details
from orsched.application.commands import apply, described
from orsched.application.hospital import follow_date, follow_hospital, is_past
from orsched.application.subjects import subjects
from orsched.model import InputError, zones
from orsched.model.fields import as_whole
from orsched.model.setup import Setup
from orsched.model.words import count, date_text
from orsched.planning.adjusting import Edit
from orsched.planning.live.clock import as_of
from orsched.planning.renaming import with_date
from orsched.planning.work import Work
from orsched.workspace import feed_tables, log, weeks_rows
from orsched.workspace.database import Database, WorkspaceError
from orsched.workspace.documents import Document, Documents
from orsched.workspace.log import Actor, ClashError, LogEntry, LoggedChange
from orsched.workspace.summary import DaySummary, summary_of

UNDATED = ""  # the date of the one day that may have none
FOLLOW_HOSPITAL = "follow_hospital"  # in the log, the command that passes a change of the set-up on to a day
MOST_KEEP_DAYS = 36_500
_CACHED_DAYS = 16
_EXPIRED = "NOT anonymous AND coalesce(nullif(date, ''), substr(changed, 1, 10)) < ?"


class Applied(NamedTuple):
    """A command's outcome, the work that it was applied to, and the version that the day now has."""

    before: Work
    edit: Edit
    version: int


class Versions(NamedTuple):
    """Numbers that change whenever one day, the hospital's set-up, or anything at all does."""

    day: int
    hospital: int
    workspace: int


class Workspace:
    """Safe for several threads and processes: each change reads and writes within one transaction.

    An `actor` who may not change anything is refused here, whatever the page offered.
    Errors of the file are raised as `WorkspaceError`.
    """

    def __init__(self, path: Path | None = None, create: bool = False) -> None:
        """With no `path` it is in memory, and nothing is kept."""
        self.path, self._documents = path, Documents()
        self._works: OrderedDict[str, tuple[int, Work]] = OrderedDict()  # by date, with its version
        self._hospital: tuple[int, Setup] = 0, Setup()
        self._database = Database(path, create, self._forget)

    def close(self) -> None:
        self._database.close()

    def backup(self, path: Path) -> None:
        self._database.copy_to(path)

    def writing(self) -> AbstractContextManager[sqlite3.Connection]:
        """Within it, all that is read and changed is one transaction."""
        return self._database.transaction(write=True)

    def days(self) -> list[DaySummary]:
        with self._database.transaction() as connection:
            rows = connection.execute("SELECT date, state, cases, overtime, planned FROM days ORDER BY date").fetchall()
        return [
            DaySummary(date, state, cases, overtime, bool(planned)) for date, state, cases, overtime, planned in rows
        ]

    def dates(self) -> list[str]:
        """As in `days`, but quicker: they come from an index."""
        with self._database.transaction() as connection:
            return [date for (date,) in connection.execute("SELECT date FROM days ORDER BY date")]

    def log(self, date: str | None = None) -> list[LogEntry]:
        """Oldest first: of one date, or all."""
        with self._database.transaction() as connection:
            return log.entries(connection, date)

    def changes_since(self, date: str, version: int) -> list[LoggedChange]:
        with self._database.transaction() as connection:
            return log.changes_since(connection, date, version)

    def note_download(self, date: str | None, actor: Actor, what: str) -> None:
        with self._database.transaction(write=True) as connection:
            self._record(connection, date, actor, log.DOWNLOAD, what)

    def record(self, actor: Actor, command: str, text: str) -> None:
        """Log a change that is to no one day. It refuses a viewer."""
        with self._database.transaction(write=True) as connection:
            self._record(connection, None, actor, command, text)

    def day_versions(self) -> dict[str, int]:
        """Of the days that still have their case ids."""
        with self._database.transaction() as connection:
            return dict(connection.execute("SELECT date, version FROM days WHERE NOT anonymous"))

    def versions(self, date: str) -> Versions:
        queries = "SELECT version FROM days WHERE date = ?", "SELECT version FROM hospital", "SELECT max(id) FROM log"
        with self._database.transaction() as connection:
            row = connection.execute("SELECT " + ", ".join(f"({query})" for query in queries), [date]).fetchone()
        return Versions(*(version or 0 for version in row))

    def now(self) -> datetime.datetime:
        """On the hospital's clock, with no zone."""
        return self._moment().replace(tzinfo=None)

    def reading(self) -> AbstractContextManager[sqlite3.Connection]:
        """Within it, all that is read is of one moment."""
        return self._database.transaction()

    def get(self, date: str) -> Work | None:
        """The same object for as long as the day is unchanged."""
        with self._database.transaction() as connection:
            if (row := connection.execute("SELECT version FROM days WHERE date = ?", [date]).fetchone()) is None:
                self._works.pop(date, None)
                return None
            if self._works.get(date, (None,))[0] != row[0]:
                query = "SELECT durations, checksum, content FROM days WHERE date = ?"
                try:
                    work = self._documents.work(connection, Document(*connection.execute(query, [date]).fetchone()))
                except InputError as error:
                    raise self._database.error(
                        f"holds a day that cannot be read, {date_text(date)}. {str(error)[:-1]}"
                    ) from None
                self._remember(date, row[0], work)
            self._works.move_to_end(date)
            return self._works[date][1]

    def require(self, date: str) -> Work:
        if (work := self.get(date)) is None:
            raise InputError(f"The workspace has no day {date_text(date)}.")
        return work

    def add(self, date: str, work: Work, actor: Actor, name: str = "load", text: str = "") -> None:
        """`name` and `text` are for the log."""
        with self._database.transaction(write=True):
            if self.get(date):
                raise InputError(f"{date_text(date)} has just been loaded by someone else. Load your file again.")
            text = text or f"Loaded {count(len(work.cases), 'case')} from {work.title or 'a list'}."
            self._write(date, work, actor, name, text)

    def apply(
        self,
        date: str,
        actor: Actor,
        name: str,
        command: Callable[[Work], Edit],
        moment: datetime.datetime | None = None,
        unseen: Callable[[], Sequence[LoggedChange]] = list,
    ) -> Applied:
        """Apply a command to the day as it now is, at that `moment` if it follows the clock. `name` is for the log.

        `unseen` gives the changes that the actor did not know of. One that is about the same thing refuses the command.
        """
        log.require_planner(actor)
        with self._database.transaction(write=True):
            before, others = as_of(self.require(date), moment), unseen()
            try:
                edit = apply(before, command)
            except InputError as error:
                if not others:
                    raise
                raise ClashError(f"{error} Meanwhile: {_latest(others)}") from None
            if edit.work != before:
                about = subjects(before, edit)
                if clashing := [change for change in others if change.subjects & about]:
                    raise ClashError(f"Nothing was changed, as someone else was first. {_latest(clashing)}")
                self._write(date, edit.work, actor, name, edit.report(), about)
            return Applied(before, edit, self.versions(date).day)

    def give_date(self, date: str, actor: Actor) -> None:
        """To the day that has none."""
        with self._database.transaction(write=True) as connection:
            if self.get(date):
                raise InputError(f"There is already a day {date_text(date)}. Choose another date, or delete that day.")
            undated = self.require(UNDATED)
            work = follow_date(with_date(undated, date), undated, self.hospital())
            connection.execute("DELETE FROM days WHERE date = ?", [UNDATED])
            connection.execute("UPDATE log SET date = ? WHERE date = ?", [date, UNDATED])
            self._write(date, work, actor, "give_date", f"Gave the list the date {date}.")

    def delete(self, date: str, actor: Actor) -> None:
        """The day and all that the log says of it, for good."""
        with self._database.transaction(write=True) as connection:
            for table in ("days", "log"):
                connection.execute(f"DELETE FROM {table} WHERE date = ?", [date])
            feed_tables.forget_date(connection, date)
            self._record(connection, date, actor, "delete", "Deleted the day.")
            self._works.pop(date, None)
        self._sweep()

    def hospital(self) -> Setup:
        """The set-up that each new day starts from."""
        with self._database.transaction() as connection:
            row = connection.execute("SELECT version FROM hospital").fetchone()
            if row and row[0] != self._hospital[0]:
                document = Document(*connection.execute("SELECT durations, checksum, content FROM hospital").fetchone())
                try:
                    self._hospital = row[0], self._documents.setup(connection, document)
                except InputError as error:
                    raise self._database.error(f"holds a set-up that cannot be read. {str(error)[:-1]}") from None
            return self._hospital[1] if row else Setup()

    def change_hospital(
        self, actor: Actor, label: str, change: Callable[[Setup], Setup], but: Collection[str] = ()
    ) -> tuple[Setup, Setup]:
        """Change the set-up, and with it every day to come `but` those. Returns the set-up before and after."""
        with self._database.transaction(write=True) as connection:
            if (new := change(old := self.hospital())) == old:
                return old, new
            version = self._record(connection, None, actor, "change_hospital", described(label, old, new))
            connection.execute("DELETE FROM hospital")
            connection.execute(
                "INSERT INTO hospital VALUES (?, ?, ?, ?)", [version, *self._documents.write(connection, new)]
            )
            today = self.now().date()
            for date in self.dates():
                if (
                    date not in but
                    and not UNDATED < date < today.isoformat()
                    and not is_past(self.require(date), today)
                ):
                    try:
                        self.apply(date, actor, FOLLOW_HOSPITAL, lambda work: follow_hospital(work, old, new))
                    except WorkspaceError:
                        raise
                    except InputError as error:
                        raise InputError(
                            f"The set-up was not changed, as {date_text(date)} cannot follow. {error}"
                        ) from None
            return old, new

    def keep_days(self) -> int | None:
        """For how many days after its date a day keeps its patient details; None for ever."""
        with self._database.transaction() as connection:
            row = connection.execute("SELECT value FROM settings WHERE name = 'keep_days'").fetchone()
        return row and row[0]

    def set_keep_days(self, days: int | None, actor: Actor) -> None:
        days = (
            None if days is None else as_whole(days, "The days for which patient details are kept", 1, MOST_KEEP_DAYS)
        )
        text = f"Patient details are kept {'for ever' if days is None else 'for ' + count(days, 'day')}."
        with self._database.transaction(write=True) as connection:
            connection.execute("INSERT OR REPLACE INTO settings VALUES ('keep_days', ?)", [days])
            self._record(connection, None, actor, "set_keep_days", text)
        self.expire()

    def expired(self, days: int | None) -> list[str]:
        """The dates that would lose their patient details now if those were kept for so many days."""
        if days is None:
            return []
        with self._database.transaction() as connection:
            return [
                date for (date,) in connection.execute(f"SELECT date FROM days WHERE {_EXPIRED}", [self._cutoff(days)])
            ]

    def is_past_keeping(self, date: str) -> bool:
        return bool(date and (days := self.keep_days()) and date < self._cutoff(days))

    def require_recent(self, date: str) -> None:
        if self.is_past_keeping(date) and (days := self.keep_days()):
            raise InputError(
                f"{date} is further back than the {count(days, 'day')} for which patient details are kept."
            )

    def expire(self) -> None:
        """Take the patient details out of the days that are past keeping, out of their log and their messages."""
        dates = self.expired(days := self.keep_days())
        for date in dates:
            with self._database.transaction(write=True) as connection:
                if work := self.get(date):
                    weeks_rows.forget_treated(connection, work)
                    connection.execute("UPDATE log SET text = '', subjects = '[]' WHERE date = ?", [date])
                    self._write(
                        date, without_patient_details(work), Actor("orsched"), "expire", "Removed the patient details."
                    )
                    connection.execute("UPDATE days SET anonymous = 1 WHERE date = ?", [date])
                    feed_tables.forget_date(connection, date)
        if days:
            with self._database.transaction() as connection:
                feed_tables.forget_before(connection, self._cutoff(days))
        if dates:
            self._sweep()

    def _sweep(self) -> None:
        """Deleted rows are overwritten already, so this may fail, as on a full disk, and lose nothing."""
        with suppress(WorkspaceError):
            with self._database.transaction(write=True) as connection:
                used = "SELECT durations FROM days UNION SELECT durations FROM hospital EXCEPT SELECT NULL"
                connection.execute(f"DELETE FROM durations WHERE digest NOT IN ({used})")
            self._database.compact()

    def _write(self, date: str, work: Work, actor: Actor, command: str, text: str, about: Collection[str] = ()) -> None:
        with self._database.transaction(write=True) as connection:
            version = log.record(connection, moment := self._moment(), actor, date, command, text, about)
            row = [
                date,
                version,
                moment.isoformat(timespec="seconds"),
                *summary_of(date, work)[1:],
                *self._documents.write(connection, work),
            ]
            connection.execute("INSERT OR REPLACE INTO days VALUES (?, ?, ?, 0, ?, ?, ?, ?, ?, ?, ?)", row)
            feed_tables.index_cases(connection, date, work)
            self._remember(date, version, work)

    def _record(self, connection: sqlite3.Connection, date: str | None, actor: Actor, command: str, text: str) -> int:
        return log.record(connection, self._moment(), actor, date, command, text)

    def _moment(self) -> datetime.datetime:
        return zones.now_in(self.hospital().time_zone)

    def _cutoff(self, days: int) -> str:
        return (self.now().date() - datetime.timedelta(days)).isoformat()

    def _forget(self) -> None:
        """The versions of a transaction that failed will be given out again, so what was cached under them must go."""
        self._works.clear()
        self._hospital = 0, Setup()

    def _remember(self, date: str, version: int, work: Work) -> None:
        self._works[date] = version, work
        while len(self._works) > _CACHED_DAYS:
            self._works.popitem(last=False)


def _latest(changes: Sequence[LoggedChange]) -> str:
    return " ".join(change.entry.sentence for change in changes[-2:])
