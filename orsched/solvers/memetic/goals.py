"""What the search weighs beside the cost: the limit on changes, and the planner's preferences among equal plans."""

import numpy as np

from orsched.kernels.common.problem import NONE
from orsched.kernels.search.board import Goal
from orsched.model import InputError, Plan
from orsched.model.words import count, listing
from orsched.solvers.encoding import Encoding, Layout

# The prices of tie-breaks. Their unit is two minutes of a surgeon's waiting.
FURTHER_ROOM = 120.0
_WAITING_MINUTE = 0.5
_LEAVING_BOOKED_ROOM, _LEAVING_BOOKED_PLACE = 70.0, 20.0
_CHANGING_A_GIVEN_PLAN = 300.0
_IDLE_ROOM = 120.0  # falls with the square of the spare time, so that even rooms are cheapest


def home_layout(encoding: Encoding, near: Plan | None) -> Layout:
    """Where the cases would rather stay: in `near`, or else where they are booked."""
    if near:
        places = {slot.id: at for at, slot in enumerate(near.slots)}
        order = [places.get(case.id, 0) for case in encoding.day.cases]
        return Layout(encoding.layout(near).room, np.array(order, dtype=np.int64))
    starts = [case.booked_start or 0 for case in encoding.day.cases]
    return Layout(encoding.booking().room, np.array(starts, dtype=np.int64))


def search_goal(encoding: Encoding, near: Plan | None, max_changes: int | None) -> Goal:
    home = home_layout(encoding, near)
    if near is None or max_changes is None:
        return Goal(home.room, home.start, NONE, False, 0.0, 0.0, 0.0, 0.0, 0.0)
    planned = np.array([case.id in near.slot_by_id for case in encoding.day.cases])
    homeless = planned & (home.room == NONE)
    must_move = homeless | (planned & ~encoding.problem.allowed[np.arange(len(planned)), home.room])
    if must_move.sum() > max_changes:
        ids = listing(encoding.day.cases[at].id for at in np.flatnonzero(must_move))
        raise InputError(
            f"To keep the rules, {count(int(must_move.sum()), 'case')} must move: {ids}. Allow more changes."
        )
    return Goal(home.room, home.start, max_changes - int(homeless.sum()), False, 0.0, 0.0, 0.0, 0.0, 0.0)


def tidying_goal(encoding: Encoding, goal: Goal, near: Plan | None) -> Goal:
    hours = float((encoding.problem.closes - encoding.problem.opens).mean())
    return goal._replace(
        tidying=True,
        move_price=_LEAVING_BOOKED_ROOM,
        change_price=_CHANGING_A_GIVEN_PLAN if near else _LEAVING_BOOKED_PLACE,
        room_price=FURTHER_ROOM,
        wait_price=_WAITING_MINUTE * encoding.minutes,
        uneven_price=_IDLE_ROOM / hours**2,
    )
