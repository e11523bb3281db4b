"""What surrounds every page: the menu, the session and its messages."""

import threading
from functools import cache
from pathlib import Path

# Plotly uses pandas if it is in `sys.modules`, and fails if another run's thread is still importing it.
import pandas  # noqa: F401
import streamlit as st

from orsched.planning.work import Work
from orsched.planning.work_file import open_work
from orsched.resources import APP_ROOT
from orsched.ui import browser, compilation, provisional, solving
from orsched.ui.session import Session
from orsched.ui.store import KEEP_HOURS, Store
from orsched.ui.text import plain

# The pages that lead to tomorrow's plan are always in view. The others fold away under a heading.
MENU = {
    "": {"plan": "Plan", "surgery_list": "Surgery list", "rules": "Rules"},
    "Studies": {"what_if": "What if", "risk": "Risk", "history": "History"},
    "The algorithm": {"how_it_works": "How it works", "solver_settings": "Solver settings", "experiment": "Experiment"},
}
PAGES = {name: title for group in MENU.values() for name, title in group.items()}
SIDEBAR_WIDTH = 280
_HERE = Path(__file__).parent
OPENING_WORK = _HERE / "opening_work.json"


def run_dashboard() -> None:
    # No page has a Material icon: Streamlit would fetch it from the internet for the browser's tab.
    pages = {
        heading: [st.Page(APP_ROOT / "pages" / f"{name}.py", title=title) for name, title in group.items()]
        for heading, group in MENU.items()
    }
    page = st.navigation(pages, position="top")
    chart_needs_the_width = page.title == PAGES["plan"] and browser.is_narrow()
    st.set_page_config(
        f"{page.title} · orsched",
        str(_HERE / "icon.svg"),
        layout="wide",
        initial_sidebar_state="collapsed" if chart_needs_the_width else SIDEBAR_WIDTH,
    )
    st.logo(str(_HERE / "logo.svg"), icon_image=str(_HERE / "icon.svg"))
    st.html(_HERE / "style.css")
    st.html(_folded_page_style(page.title))
    st.session_state.navigated = True
    compilation.start()
    page.run()


def open_page() -> Session:
    """The first call of every page."""
    if "navigated" not in st.session_state:
        # A deep link to a freshly started server runs the page without dashboard.py.
        run_dashboard()
        st.stop()
    session = current_session()
    if session.revision < st.session_state.get("revision seen", 0):
        session.errors.append(f"Unsaved work is kept for {KEEP_HOURS} hours without use, and this tab's is gone.")
    st.session_state["revision seen"] = session.revision
    solving.collect(session)
    with st.container(key="unseen"):
        browser.connect(session.revision)
        provisional.improve_when_ready(session)
        solving.watch(session)
    _show_messages(session)
    return session


def current_session() -> Session:
    return _store().get(browser.token())


@cache
def opening_work() -> Work:
    """The sample, solved beforehand so that the first page need not wait for the compiler."""
    return open_work(OPENING_WORK.read_bytes())


@st.cache_resource(show_spinner=False)
def _store() -> Store:
    store = Store(lambda: Session(opening_work()))
    threading.Thread(target=store.sweep_for_ever, name="session sweeper", daemon=True).start()
    return store


def _folded_page_style(title: str) -> str:
    """Streamlit's menu does not show which page under a heading is open, so its title is added to the heading.

    Most such pages have no sidebar, and Streamlit sometimes leaves them the last page's, empty.
    """
    rules = ""
    for place, group in enumerate(list(MENU.values())[1:], len(MENU[""]) + 1):
        if title in group.values():
            heading = f'[data-testid="stTopNav"] > :nth-child({place}) [data-testid="stTopNavSection"] p'
            rules = f'{heading}::after {{ content: " › {title}"; font-weight: 600; }}'
            rules += '[data-testid="stSidebar"]:not(:has([data-testid="stElementContainer"])) { display: none; }'
    return f"<style>{rules}</style>"


def _show_messages(session: Session) -> None:
    # The container is always there, so that what follows keeps its place and is not drawn afresh.
    with session.lock, st.container(key="messages"):
        for text in session.news:
            st.toast(plain(text))
        for text in session.errors:
            st.error(plain(text))
        session.news.clear()
        session.errors.clear()
