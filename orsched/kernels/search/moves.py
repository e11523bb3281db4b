"""The moves of the room-by-room search. Each writes the rooms that it changes into the board's two draft rows."""

from orsched.kernels.common.jit import inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.board import CASE_MASK, Board, Goal, append, case_at, copy_row, extend, shift
from orsched.kernels.search.figures import NEVER

_LONGEST_STRETCH = 3
_NEARBY = 4
# Where each kind of move ends, out of 100: reorder one room; swap two rooms' tails, or the whole rooms; exchange a
# stretch of cases for the other room's best match in length, for one anywhere, or else for one at the same time.
_REORDER, _SWAP_TAILS, _MATCH, _ANYWHERE = 25, 30, 78, 89


@inlined
def propose(problem: Problem, goal: Goal, board: Board, case: int, rng: State) -> int:
    """Draft a move of `case`. Returns the other room, which may be the case's own, or NONE if there is no move."""
    room, place = board.room[case], 0
    while case_at(board, room, place) != case:
        place += 1
    other = _other_room(problem, goal, board, case, rng)
    kind = below(rng, 100)
    if other == room or kind < _REORDER:
        _reorder(board, room, place, rng)
        return room

    size, other_size = board.size[room], board.size[other]
    if kind < _SWAP_TAILS:
        first, beyond = place * (kind > _REORDER), size
        other_first, other_beyond = _place_at(board, other, board.start[case]) * (kind > _REORDER), other_size
    else:
        count = min(1 + below(rng, 5) // 2 * below(rng, 2), size)
        first = min(max(0, place - below(rng, count)), size - count)
        beyond = first + count
        if kind < _MATCH:
            other_first, other_beyond = _matching_stretch(problem, board, room, first, beyond, other, rng)
        else:
            other_first = below(rng, other_size + 1) if kind < _ANYWHERE else _place_at(board, other, board.start[case])
            other_beyond = min(other_size, other_first + (below(rng, 4) + 1) // 2)
    if not (
        _may_enter(problem, board, room, first, beyond, other)
        and _may_enter(problem, board, other, other_first, other_beyond, room)
    ):
        return NONE

    draft = len(problem.opens)
    _splice(board, draft, room, first, beyond, other, other_first, other_beyond)
    _splice(board, draft + 1, other, other_first, other_beyond, room, first, beyond)
    if problem.grouped:
        _reunite(problem, board, draft, draft + 1, other)
        _reunite(problem, board, draft + 1, draft, room)
    if kind >= _SWAP_TAILS and below(rng, 4) == 0 and board.size[draft + 1] > 1:
        shift(board, draft + 1, min(other_first, board.size[draft + 1] - 1), below(rng, board.size[draft + 1]))
    return other


@inlined
def _other_room(problem: Problem, goal: Goal, board: Board, case: int, rng: State) -> int:
    """Any room that takes the case; when ties count, often its booked room or one that its surgeon uses."""
    if goal.tidying or goal.max_changes != NONE:
        kind, wish = below(rng, 4), NONE
        if kind == 0:
            wish = goal.home[case]
        elif kind == 1 and problem.surgeon[case] != NONE:
            wish = board.room[list_mate(problem, case, rng)]
        if wish != NONE and wish != board.room[case] and problem.allowed[case, wish]:
            return wish
    return problem.choices[case, below(rng, problem.choice_count[case])]


@inlined
def list_mate(problem: Problem, case: int, rng: State) -> int:
    """Any case of the same surgeon."""
    first, beyond = problem.list_start[problem.surgeon[case]], problem.list_start[problem.surgeon[case] + 1]
    return problem.list_cases[first + below(rng, beyond - first)]


@inlined
def _reorder(board: Board, room: int, place: int, rng: State) -> None:
    """Move a case to another place in its room, or swap it with the case there."""
    draft, size = len(board.size) - 2, board.size[room]
    copy_row(board, draft, room)
    target = below(rng, size)
    if size > 2 * _NEARBY and below(rng, 2):
        target = min(max(0, place + below(rng, 2 * _NEARBY + 1) - _NEARBY), size - 1)
    board.entries[draft, place] &= CASE_MASK
    if below(rng, 2):
        shift(board, draft, place, target)
    else:
        board.entries[draft, place] = case_at(board, room, target)
        board.entries[draft, target] = case_at(board, room, place)


@inlined
def _place_at(board: Board, room: int, time: int) -> int:
    """The place in a room of the case that starts nearest to a time."""
    place, size = 0, board.size[room]
    while place < size and board.start[case_at(board, room, place)] < time:
        place += 1
    if 0 < place < size:
        before, after = board.start[case_at(board, room, place - 1)], board.start[case_at(board, room, place)]
        return place - (time - before < after - time)
    return place


@inlined
def _matching_stretch(
    problem: Problem, board: Board, room: int, first: int, beyond: int, other: int, rng: State
) -> tuple[int, int]:
    """The stretch of the other room whose length is nearest this one's. In full rooms no other exchange pays."""
    wanted = 0
    for place in range(first, beyond):
        wanted += problem.length[case_at(board, room, place)]
    size, best, best_first, best_beyond = board.size[other], NEVER, 0, 0
    low, high = 0, size
    if size > 3 * _NEARBY:
        middle = _place_at(board, other, board.start[case_at(board, room, first)])
        low, high = max(0, middle - _NEARBY), min(size, middle + _NEARBY)
    noise = below(rng, 1 << 30)
    for other_first in range(low, high):
        length = 0
        for place in range(other_first, min(size, other_first + _LONGEST_STRETCH)):
            case = case_at(board, other, place)
            if not problem.allowed[case, room]:
                break
            length += problem.length[case]
            misfit = 4 * abs(length - wanted) + (noise >> ((3 * other_first + place) & 15) & 7)
            if misfit < best:
                best, best_first, best_beyond = misfit, other_first, place + 1
    return best_first, best_beyond


@inlined
def _may_enter(problem: Problem, board: Board, room: int, first: int, beyond: int, other: int) -> bool:
    allowed = True
    for place in range(first, beyond):
        allowed &= problem.allowed[case_at(board, room, place), other]
    return allowed


@inlined
def _splice(
    board: Board, draft: int, room: int, first: int, beyond: int, other: int, other_first: int, other_beyond: int
) -> None:
    """Draft a room with one stretch replaced by a stretch of the other room."""
    board.size[draft] = 0
    extend(board, draft, room, 0, first, -1)
    extend(board, draft, other, other_first, other_beyond, CASE_MASK)
    extend(board, draft, room, beyond, board.size[room], -1)


@inlined
def _reunite(problem: Problem, board: Board, source: int, target: int, target_room: int) -> None:
    """Send the rest of a one-room list after the part of it that a move took to the target room."""
    kept = 0
    for place in range(board.size[source]):
        case, beside = case_at(board, source, place), NONE
        if problem.together[case] and board.room[case] != target_room:
            for other_place in range(board.size[target]):
                if problem.surgeon[case_at(board, target, other_place)] == problem.surgeon[case]:
                    beside = other_place + 1
        if beside == NONE:
            board.entries[source, kept] = board.entries[source, place]
            kept += 1
        else:
            append(board, target, case)
            shift(board, target, board.size[target] - 1, beside)
    board.size[source] = kept
