"""What stands before every page, download and socket, and lets in only those who may see the workspace."""

import os
import re
from html import escape
from urllib.parse import quote, unquote, urlencode

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit.auth_util import encode_provider_token

from orsched.model import InputError
from orsched.ui.team.config import WALL, Team, current_team
from orsched.ui.team.identity import is_local, listens_on_loopback, served, user_of
from orsched.workspace import WORKSPACE_VARIABLE

_OPEN_TO_ALL = ("/_stcore/health", "/auth/login", "/auth/logout", "/oauth2callback")
_RETURN_COOKIE = "orsched_return"  # Streamlit's log-in always ends on the first page
_OWN_PATH = re.compile(r"/(\w[\w/?=&%,+.-]*|\?[\w=&%-]*)?")
_NO_LOG_IN = (
    "orsched serves a workspace beyond this computer only with a log-in. Start it with --team: see docs/serving.md."
)
_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta name="color-scheme" content="light dark"><title>orsched</title>
<body style="font: 1.2rem/1.5 system-ui; max-width: 32em; margin: 20vh auto; padding: 0 1em">
<h1>orsched</h1><p>{text}</p><p>{link}</p></html>"""


def require_safe_start() -> None:
    """Refuse to start where a workspace would be open to other machines, or a proxy's header could be made up."""
    team, shared = current_team(), os.environ.get(WORKSPACE_VARIABLE)
    if team and not shared:
        raise InputError("A team needs a workspace to share. Name one with --workspace PATH.")
    if shared and not team and not listens_on_loopback():
        raise InputError(_NO_LOG_IN)
    if team and team.proxy and not listens_on_loopback():
        raise InputError(
            "Anyone who reaches the port could send the proxy's header, so server.address must be loopback."
        )


class Gate:
    """ASGI middleware. A stranger gets no Streamlit session at all, so no page has to remember to check."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        instead = None if scope["type"] == "lifespan" else _turned_away(HTTPConnection(scope))
        if instead is None:
            await self._app(scope, receive, send)
        else:
            await (WebSocketClose(1008) if scope["type"] == "websocket" else instead)(scope, receive, send)


def _turned_away(request: HTTPConnection) -> Response | None:
    """The reply that the request gets instead of what it asked for, if any."""
    path = request.scope["path"]
    if path in map(served, _OPEN_TO_ALL):
        return None
    if (team := current_team()) is None:
        return _page(403, _NO_LOG_IN) if os.environ.get(WORKSPACE_VARIABLE) and not is_local(request.headers) else None
    if (user := user_of(team, request.headers)) is None:
        return _log_in(team, request)
    if user.role is None:
        text = f"You are logged in as {user.name}, who is not on this team. Ask whoever runs orsched to add you."
        return _page(403, text, *(("Log out", served("/auth/logout")) if team.auth else ()))
    if path == served("/") and (wanted := request.cookies.get(_RETURN_COOKIE)):
        back = RedirectResponse(unquote(wanted) if _OWN_PATH.fullmatch(unquote(wanted)) else path)
        back.delete_cookie(_RETURN_COOKIE)
        return back
    if user.role == WALL and path not in (served("/wall"), served("/wall/board")):
        return RedirectResponse(served("/wall")) if path == served("/") else _page(403, "This account is for the wall.")
    return None


def _log_in(team: Team, request: HTTPConnection) -> Response:
    if team.proxy:
        return _page(401, f"Open orsched at {team.address}, where you can log in.")
    if request.scope["path"] != served("/login"):
        wanted = request.scope["path"] + (f"?{request.url.query}" if request.url.query else "")
        return _page(401, "Log in to see the plans.", "Log in", f"{served('/login')}?{urlencode({'to': wanted})}")
    onward = RedirectResponse(f"{served('/auth/login')}?provider={encode_provider_token('default')}")
    onward.set_cookie(_RETURN_COOKIE, quote(request.query_params.get("to", ""), safe=""), max_age=600, httponly=True)
    return onward


def _page(status: int, text: str, label: str = "", address: str = "") -> Response:
    link = f'<a href="{escape(address)}">{label}</a>' if label else ""
    return HTMLResponse(_PAGE.format(text=escape(text), link=link), status, {"Cache-Control": "no-store"})
