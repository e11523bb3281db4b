"""What the server does before its first request and after its last."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import cli_util, net_util
from streamlit.web.server import server_util

from orsched.ui import compilation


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
    compiler = compilation.start()
    if not st.get_option("server.headless"):
        _open_browser()
    try:
        yield
    finally:
        compiler.kill()  # Uvicorn ends by raising its signal again, which skips `atexit`


def _open_browser() -> None:
    """Streamlit does so for a plain script, and not for an `st.App`."""
    address = server_util.get_display_address(st.get_option("server.address") or "localhost")
    cli_util.open_browser(server_util.get_url(address))
