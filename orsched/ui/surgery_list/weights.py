"""The weight of each priority: suggested, and then confirmed or changed by the user."""

from collections import Counter

import streamlit as st

from orsched.intake.text.names import name_key
from orsched.intake.text.priorities import suggested_weights, weight_of
from orsched.model.limits import MAX_WEIGHT
from orsched.model.words import count
from orsched.ui.controls import bound
from orsched.ui.session import Session
from orsched.ui.surgery_list.mapping import chooser
from orsched.ui.surgery_list.upload import Upload
from orsched.ui.text import plain

_MOST_PRIORITIES = 24


def shown_weights(upload: Upload) -> dict[str, float]:
    """Each priority's weight: as confirmed before, or as suggested."""
    source = upload.source
    if len(source.priorities) > _MOST_PRIORITIES:
        return dict.fromkeys(source.unweighed_priorities, 1.0) | dict(source.choices.priority_weights)
    suggested = suggested_weights(source.priorities)
    known = {text: weight_of(text, source.setup.priority_weights) for text in source.priorities}
    asked = source.unweighed_priorities
    return {
        text: suggested[text] if weight is None else weight
        for text, weight in known.items()
        if weight is not None or text in asked
    }


def weigh_priorities(session: Session, upload: Upload) -> None:
    source, weights = upload.source, shown_weights(upload)
    if not weights:
        return
    header = source.table.header("priority")
    if len(source.priorities) > _MOST_PRIORITIES:
        st.info(
            plain(
                f"Column {header} has {len(source.priorities):,} different values, too many to weigh one by one. "
                "Each has weight 1. If they are weights, choose it as the Weight column."
            )
        )
        return
    st.markdown(f"**Weight of each priority in column {plain(header)}**")
    st.caption("A minute late costs this much, so urgent cases need the larger weights. Loading confirms these.")
    cases = Counter(map(name_key, source.table.column("priority")))
    with st.grid(6, min_column_width=140, gap=("xsmall", "xsmall")):
        for text, weight in weights.items():

            def apply(value: float, text: str = text) -> None:
                chooser(session, upload, "priority_weights")({**weights, text: value})

            label = plain(f"{text} ({count(cases[name_key(text)], 'case')})")
            bound(
                session, st.number_input, label, float(weight), apply,
                key=f"priority {text}", min_value=0.0, max_value=float(MAX_WEIGHT), step=1.0, format="%g",
            )  # fmt: skip
