"""Taking a file's dates into a workspace with no questions asked."""

from collections.abc import Mapping

from orsched.application.commands import ClosedError
from orsched.application.merging import merge_export
from orsched.model.setup import Setup
from orsched.model.words import count
from orsched.planning.work import Work
from orsched.workspace.log import Actor
from orsched.workspace.store import UNDATED, Workspace

UNCHANGED = "Nothing has changed."


def import_day(workspace: Workspace, export: Work, actor: Actor, name: str | None = None) -> str:
    """Add the day, or merge it into the one of its date, and say what that did. `name` is for the log."""
    date = export.date or UNDATED
    with workspace.writing():
        workspace.require_recent(date)
        if workspace.get(date) is None:
            workspace.add(date, export, actor, name or "load")
            return f"Added {count(len(export.cases), 'case')}."
        try:
            before, edit, _ = workspace.apply(
                date, actor, name or "merge_export", lambda work: merge_export(work, export)
            )
        except ClosedError:
            return "The day is closed, so it stays as it is."
    return UNCHANGED if edit.work == before else edit.report()


def earlier_setups(workspace: Workspace, dates: list[str]) -> Mapping[str, Setup]:
    """For each of the dates that the workspace has, the set-up that it was loaded with."""
    return {date: work.listing.setup for date in dates if (work := workspace.get(date))}
