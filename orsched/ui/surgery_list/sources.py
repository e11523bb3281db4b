"""The other ways to a list: pasted rows, a sample, a generator and the template."""

from collections.abc import Callable

import streamlit as st

from orsched.generated.days import hospital_day, paper_day
from orsched.generated.samples import SAMPLES, TEMPLATES
from orsched.model import Day, InputError
from orsched.model.limits import MAX_CASES, MAX_ROOMS
from orsched.ui.controls import remembered
from orsched.ui.session import Session
from orsched.ui.surgery_list import loading
from orsched.ui.text import plain
from orsched.ui.widgets import download

_GENERATORS = ("A hospital's day", "The paper's generator")


def show_sources(session: Session) -> None:
    with st.container(gap="xsmall"):
        if st.button("Paste rows", icon=":material/content_paste:", width="stretch"):
            _paste(session)
        if st.button("Pick a sample", icon=":material/local_hospital:", width="stretch"):
            _samples(session)
        if st.button("Generate a list", icon=":material/casino:", width="stretch"):
            _generate(session)
    st.caption("Or fill in the template:")
    with st.container(horizontal=True, gap="xsmall"):
        for kind, path in TEMPLATES.items():
            download(kind, path.read_bytes, f"surgery-list-{path.name}", width="stretch")


def _finish(session: Session, action: Callable[[], None]) -> None:
    """Close the dialog, unless there is an error to show in it."""
    try:
        with session.lock:
            action()
    except InputError as error:
        st.error(plain(error))
    else:
        st.rerun()


@st.dialog("Paste rows", width="medium")
def _paste(session: Session) -> None:
    with st.form("paste", border=False):
        text = st.text_area(
            "Rows copied from a spreadsheet, with their header",
            height=260,
            placeholder="Case\tSurgeon\tDuration\n1\tSurgeon A\t90\n2\tSurgeon B\t1:15",
        )
        if st.form_submit_button("Read the rows", type="primary"):
            _finish(session, lambda: loading.receive(session, "Pasted list", text.encode(errors="replace")))


@st.dialog("Pick a sample")
def _samples(session: Session) -> None:
    st.caption("All samples are generated: they hold no real patient, surgeon or hospital.")
    for name, sample in SAMPLES.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            picked = st.button(sample.title, width=180)
            st.caption(sample.description)
        if picked:
            loading.load_sample_named(session, name)
            st.rerun()


@st.dialog("Generate a list", width="medium")
def _generate(session: Session) -> None:
    kind = remembered(session, st.radio, "Kind", _GENERATORS[0], key="generator", options=_GENERATORS, horizontal=True)
    title, make = _hospital_options(session) if kind == _GENERATORS[0] else _paper_options(session)
    if st.button("Generate", type="primary"):
        _finish(session, lambda: loading.load_generated(session, make(), title))


def _number(session: Session, label: str, default: int, least: int, most: int, meaning: str, key: str) -> int:
    options = {"min_value": least, "max_value": most, "help": meaning}
    return remembered(session, st.number_input, label, default, key=f"generated {key}", **options)


def _seed(session: Session) -> int:
    return _number(session, "Seed", 1, 0, 10**9, "The same seed and options give the same list.", "seed")


def _hospital_options(session: Session) -> tuple[str, Callable[[], Day]]:
    st.caption("Specialties, procedures, surgeons and lognormal durations, with a booking that can be improved.")
    with st.grid(4, min_column_width=120):
        rooms = _number(session, "Rooms", 8, 1, MAX_ROOMS, "Most are open from 08:00 to 16:00.", "rooms")
        load = _number(session, "Load (%)", 103, 10, 300, "Cases and turnovers as a share of regular hours.", "load")
        turnover = _number(session, "Turnover", 30, 0, 240, "Minutes between two cases in a room.", "turnover")
        seed = _seed(session)
    rules = remembered(
        session, st.toggle, "With rules", True, key="generated rules",
        help="Unequal hours, rooms limited to some specialties, first and last cases, and earliest starts.",
    )  # fmt: skip
    tight = remembered(
        session, st.toggle, "Surgeons are the tight resource", False, key="generated teams",
        help="Few surgeons with full days, many leading a team in several rooms at once.",
    )  # fmt: skip
    shared = remembered(
        session, st.toggle, "With shared people and equipment", False, key="generated resources",
        help="Anaesthetists, equipment, recovery beds, assistants, rooms' blocks, absences and urgent cases.",
    )  # fmt: skip
    return f"Generated hospital day, seed {seed}", lambda: hospital_day(
        rooms, seed=seed, load=load / 100, turnover=turnover, rules=rules, tight_surgeons=tight, resources=shared
    )


def _paper_options(session: Session) -> tuple[str, Callable[[], Day]]:
    st.caption(
        "Durations from 1 to 20 and weights from 1 to 10, in plain units. The closing time, *d*, is the mean duration "
        "plus β times the total, where β is 0.25 for up to 25 cases and 0.05 for more."
    )
    with st.grid(3, min_column_width=120):
        cases = _number(session, "Cases (N)", 30, 1, MAX_CASES, "The paper uses 10 to 60.", "paper cases")
        rooms = _number(session, "Rooms (M)", 4, 1, MAX_ROOMS, "The paper uses 2, 4 or 6.", "paper rooms")
        seed = _seed(session)
    return f"Generated paper day, seed {seed}", lambda: paper_day(cases, rooms, seed)
