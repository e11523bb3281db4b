"""How many cases each new piece of equipment or anaesthetist serves at once, and how many recovery beds there are."""

from collections import Counter

import streamlit as st

from orsched.intake.choices import shorten
from orsched.intake.resources import RECOVERY_BEDS
from orsched.model.limits import MAX_CAPACITY
from orsched.model.words import count, natural_key
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list.mapping import chooser
from orsched.ui.surgery_list.state import lists_of
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.text import plain

_MOST_ASKED = 60


def shown_capacities(upload: Upload) -> dict[str, int | None]:
    """As typed, or else one of each. Free text, with a new name in every row, starts with no limits."""
    names = upload.unsized_needs
    beds = {RECOVERY_BEDS: None} if upload.lacks_beds else {}
    return (
        dict.fromkeys(names, 1 if len(names) <= _MOST_ASKED else None) | beds | dict(upload.source.choices.capacities)
    )


def ask_capacities(session: Session, upload: Upload) -> None:
    cases, choices = upload.reading.cases, upload.source.choices
    capacities, users = shown_capacities(upload), Counter(name for case in cases for name in case.needs)
    names = sorted(users.keys() & capacities.keys(), key=natural_key)
    beds = upload.lacks_beds or choices.recovery_beds is not None or RECOVERY_BEDS in choices.capacities
    if not (names or beds):
        return

    def set_beds(value: int | None) -> None:
        lists_of(session).pending = upload.choosing(capacities=capacities | {RECOVERY_BEDS: None}, recovery_beds=value)

    st.markdown("**How many cases can each serve at once?**")
    more = f" {len(names) - _MOST_ASKED:,} more can be given on the Rules page." * (len(names) > _MOST_ASKED)
    st.caption(f"A case waits until what it needs is free. Leave a box empty if there is always enough.{more}")
    box = {"min_value": 1, "max_value": MAX_CAPACITY, "step": 1, "value": None, "placeholder": "No limit"}
    with st.grid(6, min_column_width=140, gap=("xsmall", "xsmall")):
        for name in names[:_MOST_ASKED]:

            def apply(value: int | None, name: str = name) -> None:
                chooser(session, upload, "capacities")(capacities | {name: value})

            label = plain(f"{shorten(name, 40)} ({count(users[name], 'case')})")
            bound(session, st.number_input, label, capacities[name], apply, key=f"capacity {name}", **box)
        if beds:
            label = f"{RECOVERY_BEDS} ({count(sum(bool(case.recovery) for case in cases), 'case')})"
            bound(session, st.number_input, label, choices.recovery_beds, set_beds, key="list recovery beds", **box)
