"""Each case of the list with its booked and learnt durations, where any can be overruled."""

import streamlit as st

from orsched.model import Case
from orsched.model.limits import MAX_DURATION
from orsched.planning.work import Work
from orsched.ui.editor import Row, edit_table
from orsched.ui.session import Session

_OWN = "Yours (min)"
_FIXED = ("Case", "Procedure", "Surgeon", "Booked (min)", "Learnt (min)", "Variation", "Evidence")


def show(session: Session) -> None:
    st.caption("Type a duration of your own to overrule the learnt one, and empty it to take that back.")
    columns = {name: st.column_config.Column(disabled=True) for name in _FIXED}
    columns["Variation"] = st.column_config.NumberColumn(disabled=True, format="%.2f")
    columns[_OWN] = st.column_config.NumberColumn(min_value=1, max_value=MAX_DURATION, step=1)
    edit_table(session, "durations", _rows, _with_rows, columns, label="Overrule a duration", most_height=380)


def _rows(work: Work) -> list[Row]:
    durations, rows = work.setup.learnt, []
    for case in work.cases if durations else ():
        estimate = durations.estimate(case)  # type: ignore[union-attr]
        booked, cv = case.as_booked().duration, round(work.day.case_by_id[case.id].cv or 0, 2)
        cells = (case.id, case.procedure, case.surgeon, booked, estimate.minutes, cv, estimate.evidence)
        rows.append(dict(zip(_FIXED, cells, strict=True)) | {_OWN: case.duration if case.booked_duration else None})
    return rows


def _with_rows(work: Work, rows: list[Row]) -> Work:
    def settled(case: Case, minutes: int | None) -> Case:
        return case.as_booked() if minutes is None else work.setup.lasting(case, minutes)

    return work.with_cases(tuple(settled(case, row[_OWN]) for case, row in zip(work.cases, rows, strict=True)))
