"""Whether days are kept: the workspace's file, the notice where there is none, and the click that makes one."""

import os
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import streamlit as st

from orsched.application.three_way import keep_ours, merged
from orsched.model import InputError
from orsched.model.setup import Setup
from orsched.model.words import date_text, listing
from orsched.planning.weeks.commands import WeeksEdit
from orsched.ui.session import Session
from orsched.ui.team.identity import is_local
from orsched.ui.visitors import Visitor
from orsched.workspace import WORKSPACE_VARIABLE, Workspace, WorkspaceError, own_workspace_path, weeks_rows
from orsched.workspace.weeks import WeeksStore

KEEP = "Keep my days on this computer"
_lock = threading.Lock()
_files: dict[Path, Workspace] = {}  # one connection for all browsers


def use_kept_days(visitor: Visitor) -> None:
    """Give the browser the workspace on disk, if there is one. Days that it has only in memory wait for its click."""
    unused = visitor.workspace.path is None and not _holds_cases(visitor.workspace)
    if unused and (kept := kept_workspace(st.context.headers)):
        _move_to(visitor, kept)


def kept_workspace(headers: Mapping[str, str]) -> Workspace | None:
    """The workspace on disk that a request with these headers gets, if there is one."""
    path = _path(headers)
    return _opened(path) if path and (path.exists() or os.environ.get(WORKSPACE_VARIABLE)) else None


def keep_days(session: Session) -> None:
    with session.attempt():
        if path := _path(st.context.headers):
            _move_to(session.visitor, _opened(path))
            session.open(session.date)
            session.news.append("Your days are now kept on this computer. The Days page says where.")


def has_unkept_days(session: Session) -> bool:
    return session.visitor.workspace.path is None and _holds_cases(session.visitor.workspace)


def show_notice(session: Session) -> None:
    if not has_unkept_days(session):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="keeping"):
        badge = ":orange-badge[:material/warning: Nothing is kept]"
        st.markdown(f"{badge} Your days go when the browser closes or the dashboard stops.", width="content")
        if _path(st.context.headers):  # with no tooltip, which would cover the menu
            st.button(KEEP, icon=":material/save:", type="tertiary", on_click=keep_days, args=(session,))


def expire_patient_details() -> None:
    for workspace in list(_files.values()):
        workspace.expire()


def _holds_cases(workspace: Workspace) -> bool:
    with workspace.reading() as connection:
        return bool(workspace.dates()) or weeks_rows.has_waiting_list(connection)


def _path(headers: Mapping[str, str]) -> Path | None:
    """The user's own workspace is only for browsers on her machine, and not for those that a proxy lets in."""
    if named := os.environ.get(WORKSPACE_VARIABLE):
        return Path(named)
    return own_workspace_path() if is_local(headers) else None


def _opened(path: Path) -> Workspace:
    with _lock:
        if path not in _files:
            _files[path] = Workspace(path, create=True)
            with suppress(WorkspaceError):  # a file that is read-only can still be looked at
                _files[path].expire()
        return _files[path]


def _move_to(visitor: Visitor, kept: Workspace) -> None:
    """All that the browser has in memory goes along, or nothing does."""
    memory = visitor.workspace
    if memory is not kept and (_holds_cases(memory) or memory.hospital() != Setup()):
        with kept.writing():
            if shared := sorted(set(memory.dates()) & set(kept.dates())):
                days = listing(map(date_text, shared))
                raise InputError(
                    f"Another browser has kept {days} meanwhile. Save your work on it, then delete it here."
                )
            own = memory.hospital()
            kept.change_hospital(visitor.actor, "Keep the set-up", lambda setup: merged(Setup(), setup, own, keep_ours))
            for date in memory.dates():
                kept.add(date, memory.require(date), visitor.actor)
            if (weeks := WeeksStore(memory)).waiting().cases:
                if WeeksStore(kept).waiting().cases:
                    raise InputError(
                        "Another browser has kept a waiting list meanwhile. Delete yours on the Weeks page."
                    )
                WeeksStore(kept).load(visitor.actor, weeks.waiting())
                WeeksStore(kept).change(visitor.actor, "kept the draft", lambda *_: WeeksEdit(weeks.weeks(), ""))
    visitor.workspace = kept
