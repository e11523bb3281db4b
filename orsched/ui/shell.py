"""What surrounds every page: the menu, the session and its messages."""

import hashlib
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

# Plotly uses pandas if it is in `sys.modules`, and fails if another run's thread is still importing it.
import pandas  # noqa: F401
import streamlit as st

from orsched.planning.work import Work
from orsched.planning.work_file import open_work
from orsched.resources import APP_ROOT
from orsched.ui import browser, compilation, keeping, provisional, solving, watching
from orsched.ui.session import Session
from orsched.ui.team.config import PLANNER, VIEWER, current_team
from orsched.ui.text import plain
from orsched.ui.visitors import KEEP_HOURS, NO_DATE_IN_ADDRESS, SAMPLE, Visitor, Visitors
from orsched.workspace import UNDATED, Actor, WorkspaceError

# The pages that lead to tomorrow's plan are always in view. The others fold away under a heading.
MENU = {
    "": {"plan": "Plan", "surgery_list": "Surgery list", "rules": "Rules", "days": "Days", "weeks": "Weeks"},
    "Studies": {"what_if": "What if", "risk": "Risk", "history": "History"},
    "The algorithm": {"how_it_works": "How it works", "solver_settings": "Solver settings", "experiment": "Experiment"},
}
PAGES = {name: title for group in MENU.values() for name, title in group.items()}
VIEWERS_MENU = {"": {name: PAGES[name] for name in ("plan", "days")}}
VISITORS = Visitors()
SIDEBAR_WIDTH = 280
_SWEEP_SECONDS = 60
_HERE = Path(__file__).parent
OPENING_WORK = _HERE / "opening_work.json"


def run_dashboard() -> None:
    user = browser.user()
    if current_team() and not (user and user.role in (PLANNER, VIEWER)):
        st.stop()  # the gate lets no such request through; this holds even for a server that was started without it
    menu = VIEWERS_MENU if user and user.role == VIEWER else MENU
    # No page has a Material icon: Streamlit would fetch it from the internet for the browser's tab.
    pages = {
        heading: [st.Page(APP_ROOT / "pages" / f"{name}.py", title=title) for name, title in group.items()]
        for heading, group in menu.items()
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
    st.session_state.navigated = next(name for name, title in PAGES.items() if title == page.title)
    compilation.start()
    try:
        page.run()
    except WorkspaceError as error:
        st.error(plain(error))


def open_page() -> Session:
    """The first call of every page."""
    if "navigated" not in st.session_state:
        # A deep link to a freshly started server runs the page without dashboard.py.
        run_dashboard()
        st.stop()
    session = st.session_state.session = current_session()
    with session.attempt():
        keeping.use_kept_days(session.visitor)
    _open_day(session)
    with session.attempt():
        watching.announce(session)
    next_page, session.tab.next_page = session.tab.next_page, None
    if next_page and Path(next_page).stem != st.session_state.navigated:
        st.switch_page(next_page)
    solving.collect(session)
    with st.container(key="unseen"):
        browser.connect(session, every_day=st.session_state.navigated in ("days", "weeks"))
        provisional.improve_when_ready(session)
        solving.watch(session)
    _show_messages(session)
    with st.container(key="notices"):
        keeping.show_notice(session)
    return session


def current_session() -> Session:
    visitor = VISITORS.get(browser.visitor_key(st.context.headers, browser.token()), _new_visitor)
    session = st.session_state.get("session")
    if session and session.visitor is visitor:
        return session
    fresh = Session(visitor)
    fresh.tab.time_zone = browser.time_zone()
    if session and session.visitor.changes and not session.visitor.workspace.path:
        fresh.errors.append(f"Work that is not kept stays for {KEEP_HOURS} hours without use, and this tab's is gone.")
    return fresh


def _open_day(session: Session) -> None:
    """The day that the address names, or else the tab's own. The address then names it, for a refresh or a bookmark."""
    tab, visitor, named = session.tab, session.visitor, st.query_params.get("date")
    with session.attempt():
        dates = [SAMPLE, *visitor.workspace.dates()]
        wanted = session.date
        if named not in (None, tab.date_in_address):
            wanted = UNDATED if named == NO_DATE_IN_ADDRESS else named
        elif not tab.begun and session.on_sample:
            wanted = visitor.last_opened if visitor.last_opened in dates else _present_date(session, dates[1:])
        if wanted not in dates:
            why = "" if visitor.workspace.path else " No days are kept, so it went when the dashboard last stopped."
            session.errors.append(f"There is no day {wanted or 'without a date'}, so another is shown.{why}")
            wanted = _present_date(session, dates[1:])
        if wanted != session.date:
            session.open(wanted)
    tab.begun, tab.date_in_address = True, None if session.on_sample else session.date or NO_DATE_IN_ADDRESS
    if tab.date_in_address is None:
        st.query_params.pop("date", None)
    elif named != tab.date_in_address:
        st.query_params["date"] = tab.date_in_address


def _present_date(session: Session, dates: list[str]) -> str:
    """Today, or the next day that has a list, or else the latest."""
    today = session.now().date().isoformat()
    return next((date for date in dates if date >= today), dates[-1] if dates else SAMPLE)


@cache
def opening_work() -> Work:
    """The sample, solved beforehand so that the first page need not wait for the compiler."""
    return open_work(OPENING_WORK.read_bytes())


def sweep_for_ever() -> None:
    """Patient details must leave memory and the file on time, even if nobody comes back."""
    while True:
        time.sleep(_SWEEP_SECONDS)
        VISITORS.drop_expired()
        with suppress(WorkspaceError):  # tried again at the next sweep
            keeping.expire_patient_details()


def _new_visitor() -> Visitor:
    user, code = browser.user(), hashlib.sha256(browser.token().encode()).hexdigest()[:4]
    return Visitor(opening_work(), Actor(user.name, user.role == PLANNER) if user else Actor(f"browser {code}"))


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
