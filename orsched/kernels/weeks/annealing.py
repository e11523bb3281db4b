"""Annealing over allocations. A limit may be overused for a while, at a price of its own that rises until that ends."""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, inlined, kernel
from orsched.kernels.common.rng import State as Random
from orsched.kernels.common.rng import below, luck
from orsched.kernels.weeks.exchange import draw, least_change
from orsched.kernels.weeks.problem import Problem
from orsched.kernels.weeks.state import COST, MISSING, OVERUSE, State, book, relink


class Cooling(NamedTuple):
    """Each of the `rounds` makes `moves` moves, and then lowers the temperature and reviews the prices of overuse."""

    rounds: int
    moves: int
    hot: float
    cold: float
    rise: float  # the factor on the price of a limit that is overused
    fall: float  # and on that of any other
    least_price: Floats  # (rows,)
    most_price: Floats
    ways: Ints  # (16,) where moves go, drawn evenly


class Best(NamedTuple):
    """The best allocation met that overuses nothing, and its missing cases and cost, compared in that order."""

    session: Ints
    score: Floats
    control: Floats  # (1,) another thread sets it to infinity to end the search


@inlined
def book_exchange(
    problem: Problem, state: State, moved: Ints, going: int, count: int, source: int, target: int
) -> float:
    """Book the first `going` of `moved` from `source` to `target`, and the others back. Returns the change."""
    change = 0.0
    for step in range(2 * count):
        at, entering = step >> 1, step & 1
        change += book(problem, state, moved[at], target if (at < going) == entering else source, 2 * entering - 1)
    return change


@inlined
def _keep_if_best(state: State, best: Best) -> None:
    missing, cost = state.totals[MISSING], state.totals[COST]
    if missing < best.score[0] or (missing == best.score[0] and cost < best.score[1] - 1e-7):
        best.score[0], best.score[1] = missing, cost
        for case in range(len(state.session)):
            best.session[case] = state.session[case]


@kernel
def anneal(problem: Problem, state: State, cooling: Cooling, cases: Ints, best: Best, moved: Ints, rng: Random) -> None:
    """Each move starts from one of `cases`. `moved` is a buffer for twice `MOST_CASES`."""
    for turn in range(cooling.rounds):
        if best.control[0] == np.inf:
            return
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** (turn / cooling.rounds)
        for _ in range(cooling.moves):
            case = cases[below(rng, len(cases))]
            target, going, count = draw(problem, state, case, cooling.ways, moved, rng)
            if count == 0:
                continue
            source, most = state.session[case], temperature * luck(rng)
            if least_change(problem, state, moved, going, count, target) > most:
                continue
            if book_exchange(problem, state, moved, going, count, source, target) > most:
                book_exchange(problem, state, moved, going, count, target, source)
                continue
            for at in range(count):
                relink(problem, state, moved[at], target if at < going else source)
            if state.totals[OVERUSE] == 0:
                _keep_if_best(state, best)
        for row in range(len(state.limits)):
            limit = state.limits[row]
            price = limit.price * (cooling.rise if limit.over > 0 else cooling.fall)
            limit.price = min(cooling.most_price[row], max(cooling.least_price[row], price))
