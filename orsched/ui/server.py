"""The server: its gate and routes, and what it does before its first request and after its last."""

import logging
import sys
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from starlette.routing import Route
from streamlit import cli_util, config, net_util
from streamlit.web.server import server_util

from orsched.model import InputError
from orsched.ui import compilation, shell, watching
from orsched.ui.team.config import current_team
from orsched.ui.team.gate import Gate, require_safe_start
from orsched.ui.team.identity import served
from orsched.ui.wall.routes import wall_board, wall_page


def options() -> dict[str, Any]:
    """For `st.App`. It ends the program if the server would not be safe."""
    try:
        require_safe_start()
    except InputError as error:
        print(f"orsched: {error}", file=sys.stderr)
        sys.exit(2)
    routes = {"/wall": wall_page, "/wall/board": wall_board, watching.PATH: watching.versions}
    return {
        "lifespan": serving,
        "routes": [Route(served(path), endpoint) for path, endpoint in routes.items()],
        "middleware": [Middleware(Gate)],
        "secrets": (team := current_team()) and team.secrets,
    }


def keep_private() -> None:
    """Stop the libraries from writing a list to disk or asking anything of another machine. No setting does either."""
    MultiPartParser.spool_max_size = 0  # an upload of any size stays in memory; server.maxUploadSize limits it
    # Streamlit compares a foreign Origin with this machine's addresses, and asks a web service for the public one.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)


@asynccontextmanager
async def serving(_: st.App) -> AsyncIterator[None]:
    keep_private()
    logging.getLogger("uvicorn.error").setLevel(st.get_option("logger.level").upper())
    if team := current_team():
        config.set_option("server.allowedHosts", [*st.get_option("server.allowedHosts"), team.host])
    threading.Thread(target=shell.sweep_for_ever, name="sweeper", daemon=True).start()
    compiler = compilation.start()
    if not (team or st.get_option("server.headless")):
        _open_browser()
    try:
        yield
    finally:
        compiler.kill()  # Uvicorn ends by raising its signal again, which skips `atexit`


def _open_browser() -> None:
    """Streamlit does so for a plain script, and not for an `st.App`."""
    address = server_util.get_display_address(st.get_option("server.address") or "localhost")
    cli_util.open_browser(server_util.get_url(address))
