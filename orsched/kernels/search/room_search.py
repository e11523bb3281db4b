"""Annealing over the rooms' lists, with each move evaluated on the two rooms and the few surgeons it touches.

A surgeon may be in too many rooms for a while, at a price that rises for as long as the clash lasts. That lets full
rooms be reordered without the waiting that would push them into overtime. Only plans with no clash are kept.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.board import (
    CHANGES,
    CLASH,
    COST,
    HASSLE,
    MISS,
    TIES,
    Board,
    Goal,
    case_at,
    copy_row,
    sort_by_rank,
)
from orsched.kernels.search.figures import draft_times, hold_for_surgeons, measure_list, measure_room, measure_ties
from orsched.kernels.search.moves import propose

# Quantiles of the exponential distribution: a look-up in place of a logarithm for each move.
LUCK = -np.log((np.arange(1024) + 0.5) / 1024)
TOLERANCE = 1e-7
_BLOCK = 64


class Cooling(NamedTuple):
    moves: int
    hot: float
    cold: float
    cost_price: float  # what one step of cost weighs; while tidying, it rises whenever the cost is above the best's
    fault_price: float  # the least for one step of a missed pin, or for one change too many
    clash_price: float  # the least for one step of a surgeon's clash
    period: int
    rise: float
    fall: float
    focus: int
    waits: int


class Best(NamedTuple):
    """The best layout that a search has met, and its faults, cost and price of ties, compared in that order."""

    room: Ints
    start: Ints
    score: Floats


@inlined
def beats(best: Best, faults: float, cost: float, ties: float) -> bool:
    if faults != best.score[0]:
        return faults < best.score[0]
    if abs(cost - best.score[1]) > TOLERANCE:
        return cost < best.score[1]
    return ties < best.score[2] - TOLERANCE


@inlined
def keep(best: Best, room: Ints, start: Ints, faults: float, cost: float, ties: float) -> None:
    best.score[0], best.score[1], best.score[2] = faults, cost, ties
    for case in range(len(room)):
        best.room[case], best.start[case] = room[case], start[case]


@inlined
def excess(goal: Goal, changes: float) -> float:
    return 0.0 if goal.max_changes == NONE else max(0.0, changes - goal.max_changes)


@hot
def anneal_rooms(
    problem: Problem, goal: Goal, board: Board, cooling: Cooling, best: Best, control: Floats, rng: State
) -> float:
    """Improve `best` from a measured board. Ends early at a cost of control[0] or less, which others may set.

    Returns the sum of the moves' predicted changes in cost, pins, clashes and ties, for tests to compare.
    """
    cases, rooms = problem.allowed.shape
    cost = miss = changes = clash = ties = 0.0
    for room in range(rooms):
        cost += board.figures[room, COST]
        miss += board.figures[room, MISS]
        changes += board.figures[room, CHANGES]
        ties += board.figures[room, TIES]
    for surgeon in range(len(problem.team)):
        clash += board.lists[surgeon, CLASH]
        ties += board.lists[surgeon, HASSLE]
        board.strictness[surgeon] = cooling.clash_price
    before = cost + miss + clash + ties
    counts_changes = goal.tidying or goal.max_changes != NONE
    heat, cost_price, fault_price = cooling.hot, cooling.cost_price, cooling.fault_price
    chill = (cooling.cold / cooling.hot) ** (_BLOCK / max(cooling.moves, _BLOCK))

    for move in range(cooling.moves):
        if move % _BLOCK == 0:
            if control[0] == np.inf or (best.score[0] == 0 and best.score[1] <= control[0]):
                break
            heat *= chill
        if move % cooling.period == 0:
            for surgeon in range(len(problem.team)):
                clashing = board.lists[surgeon, CLASH] > 0
                board.strictness[surgeon] = _adapted(cooling, board.strictness[surgeon], cooling.clash_price, clashing)
            fault_price = _adapted(cooling, fault_price, cooling.fault_price, miss + excess(goal, changes) > 0)
            too_costly = goal.tidying and cost > best.score[1] + TOLERANCE
            cost_price = _adapted(cooling, cost_price, cooling.cost_price, too_costly)

        case = (
            _clashing_case(problem, board, rng) if clash > 0 and below(rng, 100) < cooling.focus else below(rng, cases)
        )
        room = board.room[case]
        other = propose(problem, goal, board, case, rng)
        if other == NONE:
            continue
        drafts = 1 if other == room else 2
        waits = len(problem.team) > 0 and below(rng, 100) < cooling.waits
        more_cost = more_miss = more_changes = more_ties = relief = 0.0
        for side in range(drafts):
            row, changed = rooms + side, other if side else room
            if problem.ranked:
                sort_by_rank(problem, board, row)
            if waits:
                hold_for_surgeons(problem, board, row, changed)
            measure_room(problem, board, row, changed)
            more_cost += board.figures[row, COST] - board.figures[changed, COST]
            more_miss += board.figures[row, MISS] - board.figures[changed, MISS]
            if counts_changes:
                measure_ties(problem, goal, board, row, changed)
                more_changes += board.figures[row, CHANGES] - board.figures[changed, CHANGES]
                more_ties += board.figures[row, TIES] - board.figures[changed, TIES]
            if clash > 0 or goal.tidying:
                relief += _most_relief(problem, board, row)
        more_faults = more_miss + excess(goal, changes + more_changes) - excess(goal, changes)
        allowance = heat * LUCK[below(rng, len(LUCK))]
        allowance -= cost_price * more_cost + fault_price * more_faults + more_ties
        if allowance + relief < 0:
            if waits:
                _settle(board, rooms, drafts, False)
            continue

        for side in range(drafts):
            draft_times(problem, board, rooms + side, other if side else room)
        touched, more_clash = _touched_surgeons(problem, board, rooms, drafts), 0.0
        for at in range(touched):
            surgeon = board.touched[at]
            allowance += _price(board.lists, board, surgeon)
        for at in range(touched):
            if allowance < 0:
                break
            surgeon = board.touched[at]
            measure_list(problem, goal, board, surgeon)
            allowance -= _price(board.draft_lists, board, surgeon)
            more_clash += board.draft_lists[surgeon, CLASH] - board.lists[surgeon, CLASH]
            more_ties += board.draft_lists[surgeon, HASSLE] - board.lists[surgeon, HASSLE]
        _settle(board, rooms, drafts, allowance >= 0)
        if allowance < 0:
            continue

        _adopt(board, room, other, touched)
        cost, miss, clash = cost + more_cost, miss + more_miss, clash + more_clash
        changes, ties = changes + more_changes, ties + more_ties
        if clash == 0 and beats(best, miss + excess(goal, changes), cost, ties):
            keep(best, board.room, board.start, miss + excess(goal, changes), cost, ties)
    return cost + miss + clash + ties - before


@inlined
def _adapted(cooling: Cooling, price: float, least: float, too_low: bool) -> float:
    return min(max(price * (cooling.rise if too_low else cooling.fall), least), 1e7 * least)


@inlined
def _clashing_case(problem: Problem, board: Board, rng: State) -> int:
    surgeon = below(rng, len(problem.team))
    while board.lists[surgeon, CLASH] == 0:
        surgeon = surgeon + 1 if surgeon + 1 < len(problem.team) else 0
    first, beyond = problem.list_start[surgeon], problem.list_start[surgeon + 1]
    return problem.list_cases[first + below(rng, beyond - first)]


@inlined
def _price(lists: Floats, board: Board, surgeon: int) -> float:
    return board.strictness[surgeon] * lists[surgeon, CLASH] + lists[surgeon, HASSLE]


@inlined
def _most_relief(problem: Problem, board: Board, row: int) -> float:
    """No move can save the surgeons of a row's cases more than this."""
    relief = 0.0
    for place in range(board.size[row]):
        surgeon = problem.surgeon[case_at(board, row, place)]
        if surgeon != NONE:
            relief += _price(board.lists, board, surgeon)
    return relief


@inlined
def _touched_surgeons(problem: Problem, board: Board, first_draft: int, drafts: int) -> int:
    """List the surgeons of the cases that the drafts move, each once, and return how many there are."""
    count = 0
    for row in range(first_draft, first_draft + drafts):
        for place in range(board.size[row]):
            case = case_at(board, row, place)
            surgeon = problem.surgeon[case]
            moved = board.draft_start[case] != board.start[case] or board.draft_room[case] != board.room[case]
            if surgeon != NONE and moved:
                at = 0
                while at < count and board.touched[at] != surgeon:
                    at += 1
                board.touched[at] = surgeon
                count = max(count, at + 1)
    return count


@inlined
def _settle(board: Board, first_draft: int, drafts: int, accepted: bool) -> None:
    """Make the drafted and the real times agree again."""
    for row in range(first_draft, first_draft + drafts):
        for place in range(board.size[row]):
            case = case_at(board, row, place)
            if accepted:
                board.room[case], board.start[case] = board.draft_room[case], board.draft_start[case]
            else:
                board.draft_room[case], board.draft_start[case] = board.room[case], board.start[case]


@inlined
def _adopt(board: Board, room: int, other: int, touched: int) -> None:
    for side in range(1 if other == room else 2):
        row, changed = len(board.size) - 2 + side, other if side else room
        copy_row(board, changed, row)
        for column in range(board.figures.shape[1]):
            board.figures[changed, column] = board.figures[row, column]
    for at in range(touched):
        for column in range(board.lists.shape[1]):
            board.lists[board.touched[at], column] = board.draft_lists[board.touched[at], column]
