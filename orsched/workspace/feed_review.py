"""When each source was last heard from, and the messages and files that were refused."""

import datetime
import hashlib
from collections.abc import Iterable
from typing import NamedTuple

from orsched.intake.hl7.message import MAX_MESSAGE_BYTES
from orsched.model import InputError, zones
from orsched.workspace import log
from orsched.workspace.log import Actor
from orsched.workspace.store import Workspace

MOST_REFUSALS, MOST_SOURCES = 500, 20
_REFUSAL = "SELECT id, time, source, reason, content, path FROM refusals"


class Source(NamedTuple):
    """A sender of messages or a folder. `time` is on the hospital's clock, with no zone, as `Workspace.now` is."""

    name: str
    time: datetime.datetime


class Refusal(NamedTuple):
    """`raw` is the message, or the beginning of a text file. Only a file has a `path`. `time` is as in `Source`."""

    id: int
    time: datetime.datetime
    source: str
    reason: str
    raw: bytes
    path: str | None

    @property
    def content(self) -> str:
        """To show. It holds patient details."""
        return "\n".join(self.raw.decode(errors="replace").splitlines())


def sources(workspace: Workspace) -> list[Source]:
    """The one last heard from comes first."""
    with workspace.reading() as connection:
        rows = connection.execute("SELECT name, time FROM sources ORDER BY rowid DESC").fetchall()
        return [Source(name, _on_clock(workspace, time)) for name, time in rows]


def note_heard(workspace: Workspace, source: str) -> None:
    with workspace.writing() as connection:
        connection.execute("INSERT OR REPLACE INTO sources VALUES (?, ?)", [source, _now(workspace)])
        oldest = "SELECT rowid FROM sources ORDER BY rowid DESC LIMIT -1 OFFSET ?"
        connection.execute(f"DELETE FROM sources WHERE rowid IN ({oldest})", [MOST_SOURCES])


def refusal_count(workspace: Workspace) -> int:
    with workspace.reading() as connection:
        return connection.execute("SELECT count(*) FROM refusals").fetchone()[0]


def refusals(workspace: Workspace) -> list[Refusal]:
    """Oldest first, which is the order to try them again in."""
    with workspace.reading() as connection:
        rows = connection.execute(f"{_REFUSAL} ORDER BY id").fetchall()
        return [Refusal(row[0], _on_clock(workspace, row[1]), *row[2:]) for row in rows]


def require_refusal(workspace: Workspace, refusal_id: int) -> Refusal:
    with workspace.reading() as connection:
        row = connection.execute(f"{_REFUSAL} WHERE id = ?", [str(refusal_id)]).fetchone()
        if row is None:
            raise InputError(f"Number {refusal_id} is not among the refused messages and files.")
        return Refusal(row[0], _on_clock(workspace, row[1]), *row[2:])


def keep_refusal(
    workspace: Workspace, source: str, reason: str, content: bytes, dates: Iterable[str], path: str | None = None
) -> None:
    """It goes when any of its `dates` is deleted or expires. One that is refused again only gets the new reason."""
    key, dates = _key(content, path), sorted(set(dates), reverse=True)
    if dates and workspace.is_past_keeping(dates[0]):
        content, dates = b"", []
    row = [key, _now(workspace), source, _storable(reason), " ".join(dates), path, content[: MAX_MESSAGE_BYTES + 1]]
    with workspace.writing() as connection:
        again = "ON CONFLICT (key) DO UPDATE SET reason = excluded.reason, dates = excluded.dates"
        again += ", content = excluded.content"
        connection.execute(f"INSERT INTO refusals VALUES (NULL, ?, ?, ?, ?, ?, ?, ?) {again}", row)
        oldest = "SELECT id FROM refusals ORDER BY id DESC LIMIT -1 OFFSET ?"
        connection.execute(f"DELETE FROM refusals WHERE id IN ({oldest})", [MOST_REFUSALS])


def clear_refusal(workspace: Workspace, content: bytes, path: str | None = None) -> None:
    """For a message or a file that has now been taken."""
    with workspace.writing() as connection:
        connection.execute("DELETE FROM refusals WHERE key = ?", [_key(content, path)])


def dismiss(workspace: Workspace, refusal_id: int, actor: Actor) -> None:
    log.require_planner(actor)
    with workspace.writing() as connection:
        refusal = require_refusal(workspace, refusal_id)
        connection.execute("DELETE FROM refusals WHERE id = ?", [refusal.id])
        text = f"Dismissed a refused {'file' if refusal.path else 'message'} from {refusal.source}."
        log.record(connection, zones.now_in(workspace.hospital().time_zone), actor, None, "dismiss", text)


def _key(content: bytes, path: str | None) -> str:
    return hashlib.sha256(path.encode() if path else content[: MAX_MESSAGE_BYTES + 1]).hexdigest()


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _now(workspace: Workspace) -> str:
    return zones.now_in(workspace.hospital().time_zone).isoformat(timespec="seconds")


def _on_clock(workspace: Workspace, time: str) -> datetime.datetime:
    return zones.wall_clock(datetime.datetime.fromisoformat(time), workspace.hospital().time_zone)
