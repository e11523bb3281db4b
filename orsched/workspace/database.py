"""The SQLite file: opening and migrating it, transactions, copies, and its errors in plain words."""

import os
import secrets
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from orsched.model import InputError
from orsched.workspace import schema

WORKSPACE_VARIABLE = "ORSCHED_WORKSPACE"  # in the environment, it stands in for --workspace
LOCK_SECONDS = 5.0
# With a rollback journal, unlike a write-ahead log, the workspace is one file and no other holds deleted text.
_PRAGMAS = ("synchronous = EXTRA", "fullfsync = ON", "secure_delete = ON", "temp_store = MEMORY")
_DAMAGED = "is damaged. It has been left as it is: restore a backup, or move it away to start a new one"
_CAUSES = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Nothing was changed: try again when that has finished",
    sqlite3.SQLITE_READONLY: "is read-only, or has been moved. Nothing was changed: what it holds can still be read",
    sqlite3.SQLITE_FULL: "cannot grow, as the disk is full. Nothing was changed: make room, and try again",
    sqlite3.SQLITE_IOERR: "cannot be written or read, perhaps as the disk is full. Nothing was changed",
    sqlite3.SQLITE_CANTOPEN: "cannot be opened for this. Check the permissions of the file and of its folder",
    sqlite3.SQLITE_NOTADB: "is damaged, or is not a workspace. It has been left as it is",
}


class WorkspaceError(InputError):
    """The file cannot be read or written. What it held before is unchanged."""


def is_passing(error: InputError) -> bool:
    """Whether the file failed, as when it is locked or full, so that the same change may work later."""
    return isinstance(error, WorkspaceError) and isinstance(error.__cause__, sqlite3.Error)


def own_workspace_path() -> Path:
    """Where the dashboard keeps a user's days once she has asked it to."""
    folder = os.environ.get("ORSCHED_DATA_DIR") or platformdirs.user_data_dir("orsched", appauthor=False)
    return Path(folder) / "workspace.sqlite3"


class Database:
    """One connection, which threads take turns on. With no `path` it is in memory.

    `rolled_back` is called when a transaction has failed after writing something.
    """

    def __init__(self, path: Path | None, create: bool, rolled_back: Callable[[], None]) -> None:
        self.path, self._rolled_back = path, rolled_back
        self._lock = threading.RLock()
        with self._plain_errors():
            if path:
                self._find(path, create)
            address = f"{path.resolve().as_uri()}?mode=rw" if path else ":memory:"
            self._connection = sqlite3.connect(
                address, LOCK_SECONDS, isolation_level=None, check_same_thread=False, uri=True
            )
            try:
                self._prepare(create or path is None)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def error(self, cause: str) -> WorkspaceError:
        return WorkspaceError(f"The workspace {self.path or 'in memory'} {cause}.")

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """All of it happens or none, and it is on disk when it ends. One inside another is part of that one."""
        with self._lock, self._plain_errors():
            connection = self._connection
            if connection.in_transaction:
                yield connection
                return
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            written = connection.total_changes
            try:
                yield connection
                connection.execute("COMMIT")
            except BaseException:
                if connection.total_changes != written:
                    self._rolled_back()
                connection.rollback()
                raise

    def compact(self) -> None:
        """Write the file afresh, so that nothing is left of deleted rows."""
        with self._lock, self._plain_errors():
            self._connection.execute("VACUUM")

    def copy_to(self, path: Path) -> None:
        """A whole copy of one moment, which only its owner can read. A failure leaves any earlier file as it was."""
        draft = path.resolve().with_name(f".orsched-{secrets.token_hex(6)}.tmp")
        try:
            _create_private(draft)
            with self.transaction() as connection, closing(sqlite3.connect(draft)) as copy:
                connection.execute("SELECT count(*) FROM settings")  # takes the lock, or says that it cannot
                try:
                    connection.backup(copy)
                except sqlite3.Error as error:
                    raise WorkspaceError(f"Cannot write {path}: {error}.") from None
            draft.replace(path)
        except OSError as error:
            raise WorkspaceError(f"Cannot write {path}: {error.strerror}.") from None
        finally:
            draft.unlink(missing_ok=True)

    def _find(self, path: Path, create: bool) -> None:
        if path.is_dir():
            raise self.error("is a folder. Name a file in it")
        if not path.exists():
            if not create:
                raise self.error("does not exist. `orsched import` and `orsched dashboard` make one")
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            _create_private(path)

    def _prepare(self, create: bool) -> None:
        for pragma in _PRAGMAS:
            self._connection.execute(f"PRAGMA {pragma}")
        with self.transaction() as connection:
            version = self._version(create)
            if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise self.error(_DAMAGED)
        if version < len(schema.MIGRATIONS):
            with self.transaction(write=True) as connection:
                for step in schema.MIGRATIONS[self._version(create) :]:  # another process may have got here first
                    for statement in step:
                        connection.execute(statement)
                connection.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")

    def _version(self, create: bool) -> int:
        kind, version, tables = (
            self._connection.execute(query).fetchone()[0]
            for query in ("PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master")
        )
        if not (kind or tables or version) and not create:
            raise self.error("is an empty file")
        if (kind or tables or version) and kind != schema.APPLICATION_ID:
            raise self.error("is another program's database. It has been left as it is")
        if version > (newest := len(schema.MIGRATIONS)):
            raise self.error(f"is of version {version}, from a newer orsched. This one reads up to version {newest}")
        return version

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self.error(f"cannot be opened: {error.strerror}") from None
        except (sqlite3.ProgrammingError, sqlite3.IntegrityError):
            raise
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            raise self.error(_CAUSES.get(code, _DAMAGED)) from error


def _create_private(path: Path) -> None:
    """On Windows the mode does nothing, and a file in the user's own folders is hers alone already."""
    os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
