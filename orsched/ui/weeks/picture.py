"""The weeks as one picture: rooms by dates, with each session's cases, fill and chance of running late."""

import datetime
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import streamlit as st

from orsched.charts.colours import colours_for
from orsched.intake.details import details_of
from orsched.model.horizon import WaitingCase
from orsched.model.words import clock, date_text, listing, natural_key
from orsched.planning.weeks import commands
from orsched.planning.weeks.draft import Draft
from orsched.ui import compilation
from orsched.ui.session import Session
from orsched.ui.weeks.desk import desk_of, do

_HERE = Path(__file__).parent
_KEY = "weeks-picture"
_MOST_IN_TRAY = 60
_LIKELY, _POSSIBLE = 0.5, 0.2  # chances of running late
_WIDE_CELL = 120  # pixels in which a session has room for words


def show_picture(session: Session, draft: Draft, width: int) -> None:
    desk, outlook = desk_of(session), draft.outlook

    def dropped() -> None:
        if drop := st.session_state[_KEY].get("drop"):
            target = str(drop["case"]), drop["date"], str(drop["room"])
            do(session, "moved a case", lambda draft, weeks: commands.move(draft, weeks, *target))

    def chosen() -> None:
        if choice := st.session_state[_KEY].get("select"):
            desk.selected = str(choice["case"]) if choice["case"] else (str(choice["date"]), str(choice["room"]))

    colours = colours_for([entry.case for entry in outlook.entries.values()])
    chances = late_chances(session, draft)
    cells = {
        key: [_session(draft, at, chances.get(at), colours.fill) for at in places]
        for key, places in outlook.sessions_in.items()
    }
    markup = _template().render(
        dates=[(date, datetime.date.fromisoformat(date), date in outlook.base) for date in outlook.calendar],
        rooms=sorted({room for _, room in cells}, key=natural_key),
        cells=cells,
        wards={
            name: outlook.terms.beds.get(name) for name in sorted({ward for ward, _ in draft.beds}, key=natural_key)
        },
        beds=draft.beds,
        tray=[_case(draft, case, colours.fill) for case in draft.waiting[:_MOST_IN_TRAY]],
        waiting=len(draft.waiting),
        legend=colours.legend,
        selected=desk.selected,
        turnover=outlook.turnover,
        wide=width // max(1, len(outlook.base)) >= _WIDE_CELL,
    )
    mount = st.components.v2.component("orsched_weeks", css=_text("picture.css"), js=_text("picture.js"))
    mount(key=_KEY, data={"markup": markup}, on_drop_change=dropped, on_select_change=chosen)


def late_chances(session: Session, draft: Draft) -> dict[int, float]:
    """By session. There are none until the simulation is compiled, and a day is simulated only when it has changed."""
    if not compilation.finished("risk"):
        return {}
    from orsched.analysis.risk import sessions  # loads Numba

    outlook, known, found = draft.outlook, desk_of(session).chances, dict[int, float]()
    for date, work in ((date, work) for date, work in draft.days.items() if work.plan_fits):
        own = [at for room in work.day.room_by_name for at in outlook.sessions_in.get((date, room), ())]
        if date not in known or known[date][0] is not work:
            lists = [[outlook.id_on(date, key) for key in draft.lists[at]] for at in own]
            whole = sum(map(len, lists)) == len(work.cases)
            known[date] = (
                work,
                sessions.late_chances(work, [outlook.sessions[at] for at in own], lists) if whole else [],
            )
        found |= dict(zip(own, known[date][1], strict=False))
    return found


def _session(draft: Draft, at: int, chance: float | None, fills: dict[str, str]) -> dict[str, Any]:
    session, load, entries = draft.outlook.sessions[at], draft.load(at), draft.outlook.entries
    late = "" if chance is None or not load else f"{chance:.0%} chance of running late"
    hours = f"{session.room}, {date_text(session.date)}, {clock(session.open)}–{clock(session.close)}"
    kept = f"Kept for {listing(session.kept_for)}" if session.kept_for else ""
    return {
        "length": session.length,
        "load": load,
        "full": f"{load / session.length:.0%}",
        "chance": f"{chance:.0%} late" if late else "",
        "risk": ""
        if not late
        else "likely"
        if (chance or 0) >= _LIKELY
        else "possible"
        if (chance or 0) >= _POSSIBLE
        else "unlikely",
        "tip": "\n".join(filter(None, [hours, kept, f"{load / session.length:.0%} full", late])),
        "cases": [_case(draft, entries[key].case, fills) for key in draft.lists[at]],
    }


def _case(draft: Draft, case: WaitingCase, fills: dict[str, str]) -> dict[str, Any]:
    lines = [f"Case {case.id}", details_of(case).patient, case.procedure, case.surgeon, case.due and f"Due {case.due}"]
    return {
        "id": case.id,
        "minutes": draft.duration(case.id),
        "due": case.due or "",
        "fill": fills[case.id],
        "overdue": bool(draft.days_overdue(case.id)),
        "tip": "\n".join(filter(None, lines)),
    }


@cache
def _template() -> jinja2.Template:
    options: dict[str, Any] = {"trim_blocks": True, "lstrip_blocks": True, "undefined": jinja2.StrictUndefined}
    return jinja2.Environment(autoescape=True, **options).from_string(_text("picture.html"))


@cache
def _text(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")
