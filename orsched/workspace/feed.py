"""What pages and commands need of the sources: when they were heard from, what they changed, and what was refused."""

import json
from itertools import dropwhile
from pathlib import Path

from orsched.intake.grids.files import read_bytes
from orsched.intake.hl7.replies import Verdict
from orsched.model import InputError
from orsched.workspace import log
from orsched.workspace.feed_exports import EXPORT
from orsched.workspace.feed_folder import take_file
from orsched.workspace.feed_messages import BOOKING, CANCELLATION, TRACKING, take_message
from orsched.workspace.feed_review import Refusal, Source, dismiss, refusal_count, refusals, require_refusal, sources
from orsched.workspace.log import Actor, LoggedChange
from orsched.workspace.store import FOLLOW_HOSPITAL, Workspace

__all__ = [
    "FEED_COMMANDS",
    "Refusal",
    "Source",
    "dismiss",
    "news",
    "note_seen",
    "refusal_count",
    "refusals",
    "retry",
    "sources",
]

FEED_COMMANDS = (BOOKING, CANCELLATION, TRACKING, EXPORT)  # of the log's entries that come from a source
_NOT_WORK = (*FEED_COMMANDS, FOLLOW_HOSPITAL)


def retry(workspace: Workspace, refusal_id: int, actor: Actor) -> str:
    """Take a refused message, or a refused file as it is now, and say what that did.

    If it is refused again it stays listed, and the new reason is raised as `InputError`.
    """
    log.require_planner(actor)
    refusal = require_refusal(workspace, refusal_id)
    if refusal.path:
        path = Path(refusal.path)
        content = read_bytes(path)
        verdict, text = take_file(workspace, path, content, path.stat().st_mtime, refusal.source, actor)
    elif refusal.raw:
        verdict, text = take_message(workspace, refusal.raw, refusal.source, actor)
    else:
        raise InputError(f"The message was not kept. {refusal.reason}")
    if verdict is not Verdict.ACCEPTED:
        raise InputError(text)
    return text


def news(workspace: Workspace, date: str, reader: str) -> list[LoggedChange]:
    """What the sources have booked, changed and cancelled on the day since the `reader` last noted having seen it.

    Until then it counts from when anybody first worked on the day.
    """
    changes = workspace.changes_since(date, seen := _seen(workspace, reader).get(date, 0))
    since_work = changes if seen else dropwhile(lambda change: change.entry.command in _NOT_WORK, changes)
    return [change for change in since_work if change.entry.command in (BOOKING, CANCELLATION, EXPORT)]


def note_seen(workspace: Workspace, date: str, reader: str, version: int) -> None:
    """It changes no day, so a viewer may do it too."""
    with workspace.writing() as connection:
        latest = dict(sorted((_seen(workspace, reader) | {date: version}).items(), key=lambda pair: pair[1])[-100:])
        connection.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", [f"seen by {reader}", json.dumps(latest)])


def _seen(workspace: Workspace, reader: str) -> dict[str, int]:
    with workspace.reading() as connection:
        row = connection.execute("SELECT value FROM settings WHERE name = ?", [f"seen by {reader}"]).fetchone()
    return json.loads(row[0]) if row else {}
