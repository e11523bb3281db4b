"""The figures above the picture, and the tabs below it."""

import streamlit as st

from orsched.export.weeks import used_columns, waiting_rows
from orsched.model import InputError
from orsched.model.words import clock, count, date_text, listing, span
from orsched.planning.weeks.advice import DraftAdvice
from orsched.planning.weeks.draft import Draft
from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.ui.weeks.desk import advice_on
from orsched.ui.weeks.picture import late_chances
from orsched.ui.widgets import show_table, show_tabs

_MOST_LISTED = 150


def show_figures(draft: Draft) -> None:
    figures = draft.figures
    texts = {
        "Patients treated": f"{figures.treated:,} of {figures.treated + figures.waiting:,}",
        "Past their due date": f"{figures.overdue:,}",
        **({} if figures.longest_wait is None else {"Longest wait left": count(figures.longest_wait // 7, "week")}),
        "Unused sessions": f"{figures.unused_sessions:,} of {len(draft.outlook.sessions):,}",
        "Overtime": span(figures.overtime),
    }
    with st.container(horizontal=True, gap="medium", width="content"):
        for label, text in texts.items():
            st.metric(label, text, width="content")


def show_warnings(session: Session, draft: Draft) -> None:
    outlook, advice = draft.outlook, advice_on(session, draft)
    notes = [*outlook.notes, *([str(advice)] if isinstance(advice, InputError) else [])]
    if unsound := draft.unsound_dates:
        notes.append(f"The draft no longer fits {listing(map(date_text, unsound))}. Fill the sessions again.")
    if unknown := outlook.classes_never_due:
        notes.append(f"These classes have no due date: {listing(unknown)}. Give their days under Due dates.")
    for note in notes:
        st.warning(plain(note), icon=":material/warning:")
    if guesses := outlook.guesses:
        st.caption(plain(f"Assumed, as the set-up does not say: {listing(guesses)}."))


def show_details(session: Session, draft: Draft) -> None:
    contents = {"Sessions": lambda: _show_sessions(session, draft)}
    if draft.waiting and isinstance(advice := advice_on(session, draft), DraftAdvice):
        contents["Left waiting"] = lambda: _show_waiting(draft, advice)
        contents["One more session"] = lambda: _show_gains(advice)
    if any(draft.offers.values()):
        contents["Moved dates"] = lambda: _show_moves(draft)
    show_tabs("weeks tab", contents)


def _show_sessions(session: Session, draft: Draft) -> None:
    chances = late_chances(session, draft)
    rows: list[dict[str, object]] = [
        {"Date": date_text(one.date), "Room": one.room, "Hours": f"{clock(one.open)}–{clock(one.close)}"}
        | {"Kept for": ", ".join(one.kept_for), "Full (%)": round(100 * draft.load(at) / one.length)}
        | {"Chance of running late (%)": round(100 * chances.get(at, 0)), "Cases": ", ".join(draft.lists[at])}
        for at, one in enumerate(draft.outlook.sessions)
    ]
    show_table(used_columns(rows), "sessions")


def _show_waiting(draft: Draft, advice: DraftAdvice) -> None:
    show_table(waiting_rows(draft, advice.why_waiting, _MOST_LISTED), "left-waiting")
    if len(draft.waiting) > _MOST_LISTED:
        st.caption(f"These {_MOST_LISTED} are due first. The workbook has all, and the panel gives any case's reason.")


def _show_gains(advice: DraftAdvice) -> None:
    if not (gains := advice.one_more_session()):
        st.markdown("One more session would treat nobody: surgeons' time or beds are what is short.")
        return
    st.markdown(plain(f"One more session would give most to {gains[0].whom}, on {date_text(gains[0].date)}."))
    rows = [
        {"For": gain.whom, "Best on": date_text(gain.date), "Patients treated": len(gain.cases)}
        | {"Of them, kept from passing their due date": gain.in_time, "Cases": ", ".join(gain.cases)}
        for gain in gains
    ]
    show_table(rows, "one-more-session")
    st.caption(
        "Each is a further room for one usual day, within the surgeon's time and the beds. The rest stays as it is."
    )


def _show_moves(draft: Draft) -> None:
    rows = [
        {
            "Case": key,
            "Was": date_text(was),
            "Now": date_text(place.date) if (place := draft.places[key]) else "Waiting",
        }
        for key, was in draft.offers.items()
        if was
    ]
    show_table(rows, "moved-dates")
