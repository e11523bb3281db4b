"""An allocation under change: what it uses of each limit, and what moving one case costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.jit import Floats, Ints, Table, columns, inlined, kernel
from orsched.kernels.weeks.problem import Problem

# `over` is the use beyond the capacity, and negative where there is room. `rooms` counts those of a surgeon's day,
# and `case` is the last that came to it.
LIMIT = columns("over rooms case", "price")
COST, OVERUSE, MISSING = range(3)


class State(NamedTuple):
    """The cases of each session form a ring, as do those of each surgeon that wait."""

    session: Ints  # (N,)
    load: Ints  # (S + 1,)
    limits: Table  # (rows,)
    in_room: NDArray[np.int16]  # (rows of sessions and surgeons' days, rooms) how many cases a surgeon has there
    ring: Ints  # (N, 2) the next case and the previous one
    head: Ints  # (S + surgeons,) a case of each ring, or -1
    totals: Floats  # (3,) the cost, the overuse of all limits, and the required cases that wait


@inlined
def session_cost(problem: Problem, session: int, load: int) -> float:
    own = problem.sessions[session]
    return own.cost * (load > 0) + problem.overtime * max(0, load - own.length)


@inlined
def overuse_price(limit: Table, amount: int) -> float:
    """What using `amount` more of a limit would add to the price of its overuse."""
    return limit.price * (max(0, limit.over + amount) - max(0, limit.over))


@inlined
def case_row(problem: Problem, case: int) -> int:
    return len(problem.capacity) - len(problem.cases) + case


@inlined
def _use(state: State, row: int, amount: int) -> float:
    limit = state.limits[row]
    more = max(0, limit.over + amount) - max(0, limit.over)
    limit.over += amount
    state.totals[OVERUSE] += more
    return limit.price * more


@inlined
def book(problem: Problem, state: State, case: int, session: int, sign: int) -> float:
    """Count the case into the session (1) or out of it (-1). Returns the change in cost plus the price of overuse."""
    own, place = problem.cases[case], problem.sessions[session]
    cost, price = sign * problem.cost[case, place.date], 0.0
    if session == len(problem.sessions) - 1:
        limit = state.limits[case_row(problem, case)]
        limit.over += sign * own.required
        state.totals[MISSING] += sign * own.required
        price = sign * own.required * limit.price
    else:
        load, day = state.load[session], problem.day_row[own.surgeon, place.date]
        state.load[session] = load + sign * own.load
        cost += session_cost(problem, session, load + sign * own.load) - session_cost(problem, session, load)
        price = _use(state, session, sign * own.load) + _use(state, day, sign * own.duration)
        for night in range(own.nights):
            price += _use(state, own.bed + place.night + night, sign)
        state.in_room[day, place.room] += sign
        if state.in_room[day, place.room] == (sign > 0):
            limit = state.limits[day]
            limit.rooms += sign
            if limit.rooms + (sign < 0) > problem.surgeons[own.surgeon].rooms_at_once:
                cost += sign * problem.further_room
    state.totals[COST] += cost
    return cost + price


@inlined
def ring_of(problem: Problem, case: int, session: int) -> int:
    return session + problem.cases[case].surgeon * (session == len(problem.sessions) - 1)


@inlined
def _link(problem: Problem, state: State, case: int) -> None:
    ring, at = state.ring, ring_of(problem, case, state.session[case])
    after = state.head[at] if state.head[at] >= 0 else case
    before = ring[after, 1] if after != case else case
    ring[case, 0], ring[case, 1] = after, before
    ring[before, 0] = ring[after, 1] = state.head[at] = case
    state.limits[problem.day_row[problem.cases[case].surgeon, problem.sessions[state.session[case]].date]].case = case


@inlined
def relink(problem: Problem, state: State, case: int, session: int) -> None:
    """Complete a move that has been booked."""
    after, before = state.ring[case, 0], state.ring[case, 1]
    state.ring[before, 0], state.ring[after, 1] = after, before
    state.head[ring_of(problem, case, state.session[case])] = after if after != case else -1
    state.session[case] = session
    _link(problem, state, case)


@kernel
def fill_state(problem: Problem, state: State) -> None:
    """Book each case into its `session`, in a state that is otherwise empty."""
    for case in range(len(problem.cases)):
        book(problem, state, case, state.session[case], 1)
        _link(problem, state, case)
