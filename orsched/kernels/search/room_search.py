"""Annealing over the rooms' lists, with each move evaluated on the two rooms and the few surgeons it touches.

A surgeon may be in too many rooms for a while, at a price that rises for as long as the clash lasts. That lets full
rooms be reordered without the waiting that would push them into overtime. Only plans with no clash are kept.
"""

from orsched.kernels.common.jit import Floats, hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.annealing import BLOCK, TOLERANCE, Best, Cooling, beats, chill, keep, luck, must_end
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

# In per cent: moves of a case whose surgeon has a clash, and moves whose cases then wait for their surgeons.
_FOCUSED, _WAITING = 30, 25


@inlined
def excess(goal: Goal, changes: float) -> float:
    return 0.0 if goal.max_changes == NONE else max(0.0, changes - goal.max_changes)


@hot
def anneal_rooms(
    problem: Problem, goal: Goal, board: Board, cooling: Cooling, best: Best, control: Floats, rng: State
) -> float:
    """Improve `best` from a measured board. Returns the predicted change in cost + misses + clashes + ties."""
    rooms = len(problem.opens)
    cost, miss, changes, ties = _totals(board.figures, rooms)
    clash = 0.0
    for surgeon in range(len(problem.team)):
        clash += board.lists[surgeon, CLASH]
        ties += board.lists[surgeon, HASSLE]
        board.strictness[surgeon] = cooling.clash_price
    before = cost + miss + clash + ties
    heat, factor, cost_price, fault_price = cooling.hot, chill(cooling), cooling.cost_price, cooling.fault_price

    if clash == 0 and beats(best, miss + excess(goal, changes), cost, ties):
        keep(best, board.room, board.start, miss + excess(goal, changes), cost, ties)

    review = 0
    for move in range(cooling.moves):
        if must_end(best, control):
            break
        if move % BLOCK == 0:
            heat *= factor
        if move == review:
            review += cooling.period
            _review_strictness(board, cooling)
            fault_price = _reviewed(cooling, fault_price, cooling.fault_price, miss + excess(goal, changes) > 0, 1e7)
            too_costly = goal.tidying and cost > best.score[1] + TOLERANCE
            cost_price = _reviewed(cooling, cost_price, cooling.cost_price, too_costly, 300.0)

        focused = clash > 0 and below(rng, 100) < _FOCUSED
        case = _clashing_case(problem, board, rng) if focused else below(rng, len(board.room))
        room, other = board.room[case], propose(problem, goal, board, case, rng)
        if other == NONE:
            continue
        waits = len(problem.team) > 0 and below(rng, 100) < _WAITING
        more_cost, more_miss, more_changes, more_ties = _measure_drafts(problem, goal, board, room, other, False)
        more_faults = more_miss + excess(goal, changes + more_changes) - excess(goal, changes)
        budget = heat * luck(rng) - fault_price * more_faults - more_ties - cost_price * more_cost
        relief = _most_relief(problem, board, room, other) if clash > 0 or goal.tidying else 0.0
        if budget + relief < 0 and not (waits and room == other):
            continue
        if waits:
            waited_cost, waited_miss, _, _ = _measure_drafts(problem, goal, board, room, other, True)
            budget -= cost_price * (waited_cost - more_cost) + fault_price * (waited_miss - more_miss)
            more_cost, more_miss = waited_cost, waited_miss

        accepted, more_clash, more_hassle = _try_surgeons(problem, goal, board, room, other, budget)
        if accepted:
            cost, miss, clash = cost + more_cost, miss + more_miss, clash + more_clash
            changes, ties = changes + more_changes, ties + more_ties + more_hassle
            if clash == 0 and beats(best, miss + excess(goal, changes), cost, ties):
                keep(best, board.room, board.start, miss + excess(goal, changes), cost, ties)
    return cost + miss + clash + ties - before


@inlined
def _totals(figures: Floats, rooms: int) -> tuple[float, float, float, float]:
    cost = miss = changes = ties = 0.0
    for room in range(rooms):
        cost, miss = cost + figures[room, COST], miss + figures[room, MISS]
        changes, ties = changes + figures[room, CHANGES], ties + figures[room, TIES]
    return cost, miss, changes, ties


@inlined
def _measure_drafts(
    problem: Problem, goal: Goal, board: Board, room: int, other: int, waits: bool
) -> tuple[float, float, float, float]:
    """What the drafts add to the cost, the missed pins, the changes and the rooms' ties."""
    cost = miss = changes = ties = 0.0
    for side in range(1 if other == room else 2):
        row, changed = len(problem.opens) + side, other if side else room
        if waits:
            hold_for_surgeons(problem, board, row, changed)
        elif problem.ranked:
            sort_by_rank(problem, board, row)
        measure_room(problem, board, row, changed)
        cost += board.figures[row, COST] - board.figures[changed, COST]
        miss += board.figures[row, MISS] - board.figures[changed, MISS]
        if not waits and (goal.tidying or goal.max_changes != NONE):
            measure_ties(problem, goal, board, row, changed)
            changes += board.figures[row, CHANGES] - board.figures[changed, CHANGES]
            ties += board.figures[row, TIES] - board.figures[changed, TIES]
    return cost, miss, changes, ties


@inlined
def _try_surgeons(
    problem: Problem, goal: Goal, board: Board, room: int, other: int, budget: float
) -> tuple[bool, float, float]:
    """Make the drafted move if the surgeons' share of its price is within budget; also what it adds for them."""
    first, drafts = len(problem.opens), 1 if other == room else 2
    for side in range(drafts):
        draft_times(problem, board, first + side, other if side else room)
    touched, clash, hassle = _touched_surgeons(problem, board, first, drafts), 0.0, 0.0
    for at in range(touched):
        budget += _price(board.lists, board, board.touched[at])
    for at in range(touched):
        if budget < 0:
            break
        surgeon = board.touched[at]
        measure_list(problem, goal, board, surgeon)
        budget -= _price(board.draft_lists, board, surgeon)
        clash += board.draft_lists[surgeon, CLASH] - board.lists[surgeon, CLASH]
        hassle += board.draft_lists[surgeon, HASSLE] - board.lists[surgeon, HASSLE]
    _settle(board, first, drafts, budget >= 0)
    if budget >= 0:
        _adopt(board, room, other, touched)
    return budget >= 0, clash, hassle


@inlined
def _reviewed(cooling: Cooling, price: float, least: float, too_low: bool, most_times: float) -> float:
    return min(max(price * (cooling.rise if too_low else cooling.fall), least), most_times * least)


@inlined
def _review_strictness(board: Board, cooling: Cooling) -> None:
    for surgeon in range(len(board.strictness)):
        clashing = board.lists[surgeon, CLASH] > 0
        board.strictness[surgeon] = _reviewed(cooling, board.strictness[surgeon], cooling.clash_price, clashing, 1e7)


@inlined
def _most_relief(problem: Problem, board: Board, room: int, other: int) -> float:
    """No move between two rooms can save their surgeons more than this."""
    relief = 0.0
    for side in range(1 if other == room else 2):
        for place in range(board.size[other if side else room]):
            surgeon = problem.surgeon[case_at(board, other if side else room, place)]
            if surgeon != NONE:
                relief += _price(board.lists, board, surgeon)
    return relief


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
