"""The tab of the people, equipment and recovery beds that cases share."""

from collections import Counter
from dataclasses import replace

import streamlit as st
from streamlit import column_config as column

from orsched.application.commands import set_rules
from orsched.model import InputError
from orsched.model.facilities import Resource
from orsched.model.limits import MAX_CAPACITY, MAX_DURATION
from orsched.model.setup import StandingNeed
from orsched.model.words import count, listing
from orsched.planning.work import Work
from orsched.ui.controls import bound
from orsched.ui.editor import Row, edit_table
from orsched.ui.rules.cells import away_text, read_away, sorted_names
from orsched.ui.session import Session
from orsched.ui.text import plain

_RULES = ("Turnover", "Away", "Every case", "Specialties", "Procedures")


def show_resources(session: Session) -> None:
    work = session.work
    needs = work.setup.standing_needs
    st.caption(
        "People and equipment that cases share, such as anaesthetists or a C-arm. Add one in the last row, and say "
        "which cases need it: here by specialty or procedure, or singly under Cases."
    )
    specialties = [*(case.specialty for case in work.cases), *(name for need in needs for name in need.specialties)]
    procedures = [*(case.procedure for case in work.cases), *(name for need in needs for name in need.procedures)]
    columns = {
        "Resource": column.TextColumn(required=True),
        "Capacity": column.NumberColumn(
            min_value=0, max_value=MAX_CAPACITY, step=1, default=1, width=75,
            help="How many cases it serves at once. Empty means no limit.",
        ),
        "Turnover": column.NumberColumn(
            min_value=0, max_value=MAX_DURATION, step=1, width=75, help="Minutes for which it stays held after a case."
        ),
        "Away": column.TextColumn(
            width=210,
            help="Breaks and shifts, such as 12:00-12:30 (1); from 17:00 (2). The number in brackets is how many are "
            "away; without it, all are.",
        ),
        "Every case": column.CheckboxColumn(default=False, width=85, help="Every case needs one."),
        "Specialties": column.MultiselectColumn(
            options=sorted_names(specialties), accept_new_options=True, width=170,
            help="Every case of these specialties needs one.",
        ),
        "Procedures": column.MultiselectColumn(
            options=sorted_names(procedures), accept_new_options=True, width=240,
            help="Every case of these procedures needs one.",
        ),
    }  # fmt: skip
    edit_table(
        session, "resources", resource_rows, with_resource_rows, columns,
        label="Change the resources", growing=True, typed=True, most_height=330,
    )  # fmt: skip
    if work.day.resources:
        used = Counter(name for case in work.day.cases for name in case.needs)
        uses = (f"{one.name}, {count(used[one.name], 'case')}" for one in work.day.resources)
        st.caption(plain(f"Needed today: {'; '.join(uses)}."))
    _show_beds(session)


def show_unlimited_needs(session: Session) -> None:
    if names := session.work.setup.unlimited_needs(session.work.cases):
        st.warning(
            plain(f"Needed by the list, but not limited until given a capacity under Resources: {listing(names)}.")
        )


def resource_rows(work: Work) -> list[Row]:
    """A name that the list needs, but that is no resource, has a row with no capacity."""
    unlimited = work.setup.unlimited_needs(work.cases)
    rows = [_row(work, resource) for resource in work.setup.resources]
    return rows + [_row(work, Resource(name)) | {"Capacity": None} for name in unlimited]


def with_resource_rows(work: Work, rows: list[Row]) -> Work:
    resources: list[Resource] = []
    needs: list[StandingNeed] = []
    for row in rows:
        if not (name := (row.get("Resource") or "").strip()):
            raise InputError("A resource needs a name.")
        if row.get("Capacity") is None:
            if any(row.get(rule) for rule in _RULES):
                raise InputError(f"{name} needs a capacity, or its other rules would bind nothing.")
            continue
        resources.append(Resource(name, row["Capacity"], row.get("Turnover") or 0, read_away(work.day, row, name)))
        if row.get("Every case"):
            needs.append(StandingNeed(name))
        if row.get("Procedures") or row.get("Specialties"):
            needs.append(StandingNeed(name, tuple(row.get("Procedures") or ()), tuple(row.get("Specialties") or ())))
    return work.deciding(setup=replace(work.setup, resources=tuple(resources), standing_needs=tuple(needs)))


def _row(work: Work, resource: Resource) -> Row:
    known = resource in work.setup.resources
    needs = [need for need in work.setup.standing_needs if known and need.resource == resource.name]
    return {
        "Resource": resource.name,
        "Capacity": resource.capacity,
        "Turnover": resource.turnover,
        "Away": away_text(work.day, resource.away),
        "Every case": StandingNeed(resource.name) in needs,
        "Specialties": [name for need in needs for name in need.specialties],
        "Procedures": [name for need in needs for name in need.procedures],
    }


def _show_beds(session: Session) -> None:
    def change(beds: int | None) -> None:
        session.do(set_rules, "Change the recovery beds", recovery_beds=beds)

    day = session.work.day
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            session, st.number_input, "Recovery beds", day.recovery_beds, change, key="recovery beds", value=None,
            min_value=0, max_value=MAX_CAPACITY, step=1, placeholder="No limit", width=170,
            help="A case with recovery minutes must find a bed free as it ends.",
        )  # fmt: skip
        if recovering := sum(case.recovery > 0 for case in day.cases):
            st.caption(f"Needed today by {count(recovering, 'case')}.")
        elif day.recovery_beds is not None:
            st.caption("No case has recovery minutes, so the beds limit nothing yet. Give them under Cases.")
