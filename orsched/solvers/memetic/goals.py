"""What the search weighs beside the cost: the limit on changes, and the planner's preferences among equal plans."""

import numpy as np

from orsched.kernels.common.problem import NONE
from orsched.kernels.search.board import Goal
from orsched.model import InputError, Plan
from orsched.model.words import count, listing
from orsched.solvers.encoding import Encoding, Layout, typical_weight

_NUDGE = 0.2  # of a typical step of cost
# The prices of tie-breaks. Their unit is two minutes of a surgeon's waiting.
_FURTHER_ROOM = 120.0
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
    """The search leans lightly towards surgeons who stay in one room, where they cannot clash, and towards `near`."""
    home, nudge = home_layout(encoding, near), _NUDGE * typical_weight(encoding.problem)
    limit = NONE if near is None or max_changes is None else _changes_left(encoding, near, home, max_changes)
    leaning = near is not None or len(encoding.problem.team) > 0
    return Goal(home.room, home.start, limit, leaning, 0.0, nudge if near else 0.0, nudge, 0.0, 0.0)


def _changes_left(encoding: Encoding, near: Plan, home: Layout, max_changes: int) -> int:
    """The limit, less the cases whose room is gone: the kernels do not count those."""
    planned = np.array([case.id in near.slot_by_id for case in encoding.day.cases])
    homeless = planned & (home.room == NONE)
    must_move = np.flatnonzero(homeless | (planned & ~encoding.problem.allowed[np.arange(len(planned)), home.room]))
    if len(must_move) > max_changes:
        ids = listing(encoding.day.cases[at].id for at in must_move)
        raise InputError(f"To keep the rules, {count(len(must_move), 'case')} must move: {ids}. Allow more changes.")
    return max_changes - int(homeless.sum())


def tidying_goal(encoding: Encoding, goal: Goal, near: Plan | None) -> Goal:
    hours = float((encoding.problem.closes - encoding.problem.opens).mean())
    return goal._replace(
        tidying=True,
        move_price=_LEAVING_BOOKED_ROOM,
        change_price=_CHANGING_A_GIVEN_PLAN if near else _LEAVING_BOOKED_PLACE,
        room_price=_FURTHER_ROOM,
        wait_price=_WAITING_MINUTE * encoding.minutes,
        uneven_price=_IDLE_ROOM / hours**2,
    )
