"""Putting a layout on the board, and completing it by cheapest insertion."""

import numpy as np

from orsched.kernels.common.jit import Ints, hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below, uniform
from orsched.kernels.search.board import (
    COST,
    HOLD_SHIFT,
    MISS,
    Board,
    append,
    case_at,
    copy_row,
    shift,
    sort_by_rank,
)
from orsched.kernels.search.figures import measure_room

_PLACES_TRIED = 10


@hot
def fill(problem: Problem, board: Board, order: Ints, room: Ints, start: Ints, fault_price: float, rng: State) -> None:
    """Put the cases on the board in the given order. Those with no room that can take them go where they cost least.

    A case that `start` makes wait after the one before it is held until then.
    """
    board.size[:] = 0
    board.room[:] = NONE
    for case in order:
        if room[case] != NONE and _may_join(problem, board, case, room[case]):
            append(board, room[case], case)
            board.room[case] = room[case]
    for row in range(len(problem.opens)):
        sort_by_rank(problem, board, row)
        ready = problem.opens[row]
        for place in range(board.size[row]):
            case = case_at(board, row, place)
            if start[case] > max(ready, problem.release[case]) and not problem.pinned[case]:
                board.entries[row, place] |= start[case] << HOLD_SHIFT
            ready = start[case] + problem.length[case]
        measure_room(problem, board, row, row)
    for case in order:
        if board.room[case] == NONE:
            _insert(problem, board, case, fault_price, rng)


@inlined
def _may_join(problem: Problem, board: Board, case: int, room: int) -> bool:
    if problem.together[case]:
        surgeon = problem.surgeon[case]
        for at in range(problem.list_start[surgeon], problem.list_start[surgeon + 1]):
            if board.room[problem.list_cases[at]] != NONE:
                return board.room[problem.list_cases[at]] == room
    return problem.allowed[case, room]


@inlined
def _insert(problem: Problem, board: Board, case: int, fault_price: float, rng: State) -> None:
    draft = len(problem.opens)
    least, chosen = np.inf, NONE
    for choice in range(problem.choice_count[case]):
        room = problem.choices[case, choice]
        size = board.size[room]
        for attempt in range(min(size + 1, _PLACES_TRIED) if _may_join(problem, board, case, room) else 0):
            copy_row(board, draft, room)
            append(board, draft, case)
            shift(board, draft, size, size - attempt if size < _PLACES_TRIED or attempt == 0 else below(rng, size))
            if problem.ranked:
                sort_by_rank(problem, board, draft)
            measure_room(problem, board, draft, room)
            added = board.figures[draft, COST] - board.figures[room, COST] + 0.5 * uniform(rng)
            added += fault_price * (board.figures[draft, MISS] - board.figures[room, MISS])
            if added < least:
                least, chosen = added, room
                copy_row(board, draft + 1, draft)
    copy_row(board, chosen, draft + 1)
    measure_room(problem, board, chosen, chosen)
    board.room[case] = chosen
