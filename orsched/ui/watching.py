"""Showing one browser what others change: what a page watches, and the route that it asks."""

import time

from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response

from orsched.ui import keeping
from orsched.ui.session import Session
from orsched.ui.team.identity import served
from orsched.workspace import WorkspaceError, feed

PATH = "/versions"
_MOST_ANNOUNCED = 3


def versions(request: Request) -> Response:
    """Only numbers, so that asking twice a second costs next to nothing."""
    try:
        workspace = keeping.kept_workspace(request.headers)
        found = workspace.versions(request.query_params.get("date", ""))._asdict() if workspace else {}
        found["refused"] = feed.refusal_count(workspace) if workspace else 0
    except WorkspaceError:
        return PlainTextResponse("The workspace cannot be read.", 503)
    return JSONResponse(found | {"minute": _minute()}, headers={"Cache-Control": "no-store"})


def watched(session: Session, every_day: bool) -> dict[str, object]:
    """For browser.js: the numbers that the page was drawn at. It runs again when `versions` gives others."""
    drawn: dict[str, int] = {}
    if session.visitor.workspace.path and (every_day or not session.on_sample):
        known = session.day.versions if not session.on_sample else session.visitor.workspace.versions(session.date)
        drawn = {"workspace": known.workspace} if every_day else {"day": known.day, "hospital": known.hospital}
        drawn["refused"] = feed.refusal_count(session.visitor.workspace)
    if session.work.facts.clock_date or (drawn and feed.sources(session.visitor.workspace)):
        drawn["minute"] = _minute()
    return {"address": f"{served(PATH)}?date={session.date}", "drawn": drawn}


def announce(session: Session) -> None:
    """Tell of what others have done to the day since this tab last drew it."""
    others = [change.entry for change in session.look() if change.entry.actor != session.visitor.actor.name]
    others = [entry for entry in others if entry.command not in feed.FEED_COMMANDS]  # the Plan page lists those
    if more := others[:-_MOST_ANNOUNCED]:
        session.news.append(f"{len(more)} earlier changes by others are in the log, on the Days page.")
    session.news += [entry.sentence for entry in others[-_MOST_ANNOUNCED:]]


def _minute() -> int:
    return int(time.time() // 60)
