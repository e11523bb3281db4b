"""Whose a request is, and whether it comes from this computer. The gate and the pages both ask here."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.requests import cookie_parser
from streamlit.web.server.starlette.starlette_server_config import USER_COOKIE_NAME
from streamlit.web.server.starlette.starlette_websocket import _get_signed_cookie_with_chunks

from orsched.ui.team.config import Team, User, is_loopback

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip", "Via")


def user_of(team: Team, headers: Mapping[str, str]) -> User | None:
    """None for someone who has not logged in. The `headers` must ignore the case of their names."""
    claims = _from_cookie(headers) if team.proxy is None else _from_proxy(team, headers)
    return team.user(claims) if claims else None


def is_local(headers: Mapping[str, str]) -> bool:
    """Any header can be made up, so it counts only while the server listens on loopback."""
    try:
        host = urlsplit(f"//{headers.get('Host', 'localhost')}").hostname
    except ValueError:
        return False
    return listens_on_loopback() and is_loopback(host) and not any(name in headers for name in _PROXY_HEADERS)


def listens_on_loopback() -> bool:
    return is_loopback(st.get_option("server.address"))


def served(path: str) -> str:
    """The path as a browser asks for it."""
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"/{base}{path}" if base else path


def _from_cookie(headers: Mapping[str, str]) -> dict[str, Any]:
    """Streamlit signs the cookie when the provider has vouched for the user. `st.user` exists only inside a page."""
    signed = _get_signed_cookie_with_chunks(cookie_parser(headers.get("Cookie", "")), USER_COOKIE_NAME)
    claims = json.loads(signed) if signed else {}
    return claims if claims.get("is_logged_in") is True else {}


def _from_proxy(team: Team, headers: Mapping[str, str]) -> dict[str, Any]:
    assert team.proxy is not None
    if not (name := headers.get(team.proxy.user_header, "").strip()):
        return {}
    groups = headers.get(team.proxy.groups_header, "") if team.proxy.groups_header else ""
    return {"email": name, "sub": name, "groups": [group.strip() for group in groups.split(",")]}
