"""`/wall`, which is a page with no case on it, and `/wall/board`, which that page asks for every second."""

import datetime
import hashlib
from functools import cache, lru_cache
from pathlib import Path

import jinja2
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from orsched.application.anonymous import for_display
from orsched.model import InputError
from orsched.model.fields import as_date
from orsched.model.words import MINUTES_PER_DAY, clock, date_text
from orsched.planning.live.clock import as_of, clock_time, is_left, minutes_since
from orsched.ui import browser, keeping, shell
from orsched.ui.visitors import NO_DATE_IN_ADDRESS, SAMPLE
from orsched.ui.wall.view import wall_of
from orsched.workspace import UNDATED, Workspace, WorkspaceError

_HERE = Path(__file__).parent
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_HERE), autoescape=True, undefined=jinja2.StrictUndefined, auto_reload=False
)
_NOT_KEPT = "The wall shows days that are kept. Choose “Keep my days on this computer” on the Plan page."
_NO_STORE = {"Cache-Control": "no-store"}


def wall_page(request: Request) -> Response:
    return HTMLResponse(_page(), headers=_NO_STORE)


def wall_board(request: Request) -> Response:
    """Unchanged since the `If-None-Match` that the page sends, it has no content."""
    if not is_host_allowed(request.headers.get("Host")):
        return PlainTextResponse("This host is not among server.allowedHosts.", 403)
    try:
        markup = _board_for(request)
    except WorkspaceError:  # the page keeps what it has, and says that it is stale
        return PlainTextResponse("The workspace cannot be read.", 503)
    except InputError as error:
        markup = _notice(str(error))
    headers = _NO_STORE | {"ETag": f'"{hashlib.sha256(markup.encode()).hexdigest()[:16]}"'}
    if request.headers.get("If-None-Match", "").removeprefix("W/") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return HTMLResponse(markup, headers=headers)


def _board_for(request: Request) -> str:
    named = request.query_params.get("date", "")
    workspace = None if named == SAMPLE else keeping.kept_workspace(request.headers)
    if workspace is None:  # days that are only in memory are shown to the browser that has them
        if (visitor := shell.VISITORS.find(browser.visitor_key(request.headers))) is None:
            return _notice(_NOT_KEPT)
        workspace = visitor.workspace_of(named)
    moment = workspace.now().replace(second=0, microsecond=0)
    special = {SAMPLE: SAMPLE, NO_DATE_IN_ADDRESS: UNDATED}
    date = special[named] if named in special else as_date(named, "The date") if named else _today(workspace, moment)
    rooms = frozenset(filter(None, map(str.strip, request.query_params.get("rooms", "").split(","))))
    return _board(workspace, date, workspace.versions(date).day, moment, rooms)


def _today(workspace: Workspace, moment: datetime.datetime) -> str:
    """After midnight, yesterday stays for as long as it has a case running and today has not begun."""
    today, yesterday = ((moment.date() - datetime.timedelta(back)).isoformat() for back in (0, 1))
    night, day = workspace.get(yesterday), workspace.get(today)
    if night and clock_time(night, moment) and not (day and day.day.under_way):
        return yesterday if any(actual.end is None for actual in night.facts.actuals.values()) else today
    return today


@lru_cache(maxsize=16)
def _board(workspace: Workspace, date: str, version: int, moment: datetime.datetime, rooms: frozenset[str]) -> str:
    """Drawn once for all walls, for each `version` of the day and each minute."""
    time = clock(minutes_since(moment.date().isoformat(), moment))
    if (work := workspace.get(date)) is None:
        return _notice(f"There is no list for {date_text(date if date != SAMPLE else None)}.", time)
    now = minutes_since(work.date, moment) if work.date else -1
    shown = for_display(as_of(work, moment), procedures=False)
    wall = wall_of(shown, now if 0 <= now < MINUTES_PER_DAY else None, rooms)
    if not (wall and wall.pages):
        return _notice(f"{date_text(work.date)} has no plan{' for these rooms' if wall else ' yet'}.", time)
    left = f"Nothing has been recorded since {wall.time}" if is_left(work, moment) else ""
    return _TEMPLATES.get_template("board.html").render(wall=wall, date=date_text(work.date), left=left)


def _notice(text: str, time: str = "") -> str:
    return _TEMPLATES.get_template("board.html").render(wall=None, notice=text, time=time)


@cache
def _page() -> str:
    css, script = ((_HERE / name).read_text(encoding="utf-8") for name in ("wall.css", "wall.js"))
    return _TEMPLATES.get_template("wall.html").render(css=css, script=script)
