"""The single prices by which the practical plan is chosen."""

from dataclasses import replace
from functools import partial

import streamlit as st

from orsched.application.commands import set_rules
from orsched.model.prices import MAX_PRICE, Prices
from orsched.ui.controls import bound
from orsched.ui.session import Session

# Each group's prices: the field, its label and its help.
GROUPS = {
    "Changes to the booking": (
        ("moved_case", "A case in another room", "Each case that leaves its booked room."),
        ("reordered_case", "A case out of order", "Each case that leaves its place in its booked room's order."),
        ("later_start", "An hour later than booked", "Any shift, either way, also pays a quarter of this."),
        ("earlier_start", "An hour earlier than booked", "The patient must come earlier than she was told."),
    ),
    "Surgeons and rooms": (
        ("further_room", "A surgeon's further room", "Each room beyond those that the team may run at once."),
        ("surgeon_waiting", "An hour that a surgeon waits", "Between cases, beyond turnover."),
        ("specialty_change", "A change of specialty", "Each change from one case to the next within a room."),
    ),
    "Late in the day": (
        ("late_room", "One room running very late", "A room that ends h hours late pays this h × h times."),
        ("long_case_late", "A long case begun late", "Each hour past the middle of the day, for cases of 3 h or more."),
        (
            "urgent_waiting",
            "An hour that an urgent case waits",
            "An urgent case has a latest start, or at least twice the median weight.",
        ),
    ),
}


def show_prices(session: Session) -> None:
    def commit(prices: Prices) -> None:
        with session.attempt():
            session.do(set_rules, "Change the prices", prices=prices)

    def set_price(name: str, value: float) -> None:
        commit(replace(session.work.setup.prices, **{name: value}))

    prices = session.work.setup.prices
    st.markdown(
        "How many minutes of expected overtime would you accept to avoid each of these? The practical plan goes by "
        "your answers, and the least-cost plan uses them to choose among its ties. On a day with little to save, a "
        "price that is left at its default counts for less. One that you set always counts in full."
    )
    for group, own in GROUPS.items():
        st.markdown(f"**{group}**")
        with st.container(horizontal=True):
            for name, label, meaning in own:
                bound(
                    session, st.number_input, label, float(getattr(prices, name)), partial(set_price, name),
                    key=f"price {name}", min_value=0.0, max_value=float(MAX_PRICE), step=1.0, format="%g", width=240,
                    help=meaning,
                )  # fmt: skip
    st.button("Use the default prices", type="tertiary", on_click=commit, args=(Prices(),), disabled=prices == Prices())
