"""The figures of one room and of one surgeon. A move changes two rooms at most, so only those are worked out."""

from orsched.kernels.common.jit import hot, inlined
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.search.board import (
    CASE_MASK,
    CHANGES,
    CLASH,
    COST,
    HASSLE,
    HOLD_SHIFT,
    MISS,
    TIES,
    Board,
    Goal,
    case_at,
)

NEVER = 1 << 40


@inlined
def measure_room(problem: Problem, board: Board, row: int, room: int) -> None:
    """The cost of a row's cases in a room, and by how much they miss their pins. Surgeons are not waited for."""
    ready, close = problem.opens[room], problem.closes[room]
    cost, late, miss = 0.0, 0, 0
    for place in range(board.size[row]):
        entry = board.entries[row, place]
        case = entry & CASE_MASK
        start = max(ready, problem.release[case], entry >> HOLD_SHIFT)
        late = max(0, start + problem.duration[case] - close)
        cost += problem.weight[case] * late
        miss += (start - problem.release[case]) * problem.pinned[case]
        ready = start + problem.length[case]
    board.figures[row, COST] = cost if problem.weighted else late
    board.figures[row, MISS] = miss


@inlined
def measure_ties(problem: Problem, goal: Goal, board: Board, row: int, room: int) -> None:
    """How many of a row's cases count as changed, and the price of those and of an uneven share of the work."""
    spare, homed, at_home, in_order = problem.closes[room] - problem.opens[room], 0, 0, 0
    for place in range(board.size[row]):
        case = case_at(board, row, place)
        spare -= problem.length[case]
        homed += goal.home[case] != NONE
        if goal.home[case] == room:
            # Patience sorting: the cases that stay are the longest run still in their old order.
            pile, at_home = in_order, at_home + 1
            while pile > 0 and board.scratch[pile - 1] > goal.home_place[case]:
                pile -= 1
            board.scratch[pile] = goal.home_place[case]
            in_order = max(in_order, pile + 1)
    board.figures[row, CHANGES] = homed - in_order
    changes_price = goal.move_price * (homed - at_home) + goal.change_price * (homed - in_order)
    board.figures[row, TIES] = changes_price + goal.uneven_price * spare * spare


@inlined
def draft_times(problem: Problem, board: Board, row: int, room: int) -> None:
    ready = problem.opens[room]
    for place in range(board.size[row]):
        entry = board.entries[row, place]
        case = entry & CASE_MASK
        start = max(ready, problem.release[case], entry >> HOLD_SHIFT)
        board.draft_room[case], board.draft_start[case] = room, start
        ready = start + problem.length[case]


@inlined
def measure_list(problem: Problem, goal: Goal, board: Board, surgeon: int) -> None:
    """At the draft times: for how long a surgeon is in too many rooms, and the price of walking and waiting."""
    first, beyond = problem.list_start[surgeon], problem.list_start[surgeon + 1]
    clash = 0
    for at in range(first, beyond):
        case = problem.list_cases[at]
        start = board.draft_start[case]
        running, until = 0, start + problem.duration[case]
        for other_at in range(first, beyond):
            other = problem.list_cases[other_at]
            begun, end = board.draft_start[other], board.draft_start[other] + problem.duration[other]
            under_way = (begun < start + (other_at < at)) & (end > start)
            running += under_way
            until = min(until, end if under_way else NEVER)
        clash += (until - start) * (running >= problem.team[surgeon])
    board.draft_lists[surgeon, CLASH] = clash
    board.draft_lists[surgeon, HASSLE] = _hassle(problem, goal, board, surgeon) if goal.tidying else 0.0


@inlined
def _hassle(problem: Problem, goal: Goal, board: Board, surgeon: int) -> float:
    first, beyond = problem.list_start[surgeon], problem.list_start[surgeon + 1]
    arrives, leaves, work, rooms = NEVER, 0, 0, 0
    for at in range(first, beyond):
        case = problem.list_cases[at]
        arrives = min(arrives, board.draft_start[case])
        leaves = max(leaves, board.draft_start[case] + problem.length[case])
        work += problem.length[case]
        new_room = True
        for other_at in range(first, at):
            new_room &= board.draft_room[problem.list_cases[other_at]] != board.draft_room[case]
        rooms += new_room
    waiting = max(0, leaves - arrives - work)
    return goal.room_price * max(0, rooms - problem.team[surgeon]) + goal.wait_price * waiting


@inlined
def hold_for_surgeons(problem: Problem, board: Board, row: int, room: int) -> None:
    """Give a draft's cases the holds that make them wait for their surgeons' cases in other rooms."""
    ready = problem.opens[room]
    for place in range(board.size[row]):
        board.draft_room[case_at(board, row, place)] = room
    for place in range(board.size[row]):
        case = case_at(board, row, place)
        soonest = start = max(ready, problem.release[case])
        if problem.surgeon[case] != NONE and not problem.pinned[case]:
            start = _surgeon_free(problem, board, case, soonest)
        board.entries[row, place] = case | (start << HOLD_SHIFT if start > soonest else 0)
        board.draft_start[case] = start
        ready = start + problem.length[case]


@inlined
def _surgeon_free(problem: Problem, board: Board, case: int, start: int) -> int:
    """The first start at which fewer of the surgeon's other cases overlap this one than the team can run."""
    surgeon = problem.surgeon[case]
    while True:
        overlapping, first_end = 0, NEVER
        for at in range(problem.list_start[surgeon], problem.list_start[surgeon + 1]):
            other = problem.list_cases[at]
            begun, end = board.draft_start[other], board.draft_start[other] + problem.duration[other]
            if (
                board.draft_room[other] != board.draft_room[case]
                and begun < start + problem.duration[case]
                and end > start
            ):
                overlapping += 1
                first_end = min(first_end, end)
        if overlapping < problem.team[surgeon]:
            return start
        start = first_end


@hot
def measure_all(problem: Problem, goal: Goal, board: Board) -> None:
    """Work out every time and figure from the rooms' lists."""
    for room in range(len(problem.opens)):
        measure_room(problem, board, room, room)
        measure_ties(problem, goal, board, room, room)
        draft_times(problem, board, room, room)
    for case in range(len(board.room)):
        board.room[case], board.start[case] = board.draft_room[case], board.draft_start[case]
    for surgeon in range(len(problem.team)):
        measure_list(problem, goal, board, surgeon)
        board.lists[surgeon, CLASH] = board.draft_lists[surgeon, CLASH]
        board.lists[surgeon, HASSLE] = board.draft_lists[surgeon, HASSLE]
