"""The state that the room-by-room local search works on: an ordered list for each room.

An entry of a list packs a case with its hold, a time before which the search has chosen not to start it.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Floats, Ints, inlined
from orsched.kernels.common.problem import NONE, Problem

HOLD_SHIFT = 16
CASE_MASK = (1 << HOLD_SHIFT) - 1

# The columns of a room's figures.
COST, MISS, CHANGES, TIES = range(4)
# The columns of a surgeon's figures.
CLASH, HASSLE = range(2)


class Goal(NamedTuple):
    """What to weigh beside the cost. Unless `tidying`, the prices are ignored."""

    home: Ints  # (N,) the room that the case should stay in, or NONE
    home_place: Ints  # (N,) rises along that room's order; equal places may come in any order
    max_changes: int  # or NONE
    tidying: bool
    move_price: float  # for a case that leaves its home
    change_price: float  # for that too, and for a case that leaves its place in the order
    room_price: float  # for each further room that a surgeon works in
    wait_price: float  # for each step of a surgeon's waiting
    uneven_price: float  # for a room's spare steps, squared


class Board(NamedTuple):
    """Rows M and M + 1 of `entries`, `size` and `figures` are drafts: the two rooms as a move would leave them."""

    entries: Ints  # (M + 2, N)
    size: Ints  # (M + 2,)
    figures: Floats  # (M + 2, 4)
    room: Ints  # (N,)
    start: Ints  # (N,)
    draft_room: Ints  # (N,) equal to `room` between moves
    draft_start: Ints  # (N,) equal to `start` between moves
    lists: Floats  # (S, 2) each surgeon's figures
    draft_lists: Floats  # (S, 2)
    strictness: Floats  # (S,) the price of one step of a surgeon's clash
    touched: Ints  # (S,) the surgeons that a move affects
    scratch: Ints  # (N + 1,)


def new_board(problem: Problem) -> Board:
    cases, rooms = problem.allowed.shape
    surgeons = len(problem.team)
    return Board(
        entries=np.zeros((rooms + 2, cases), np.int64),
        size=np.zeros(rooms + 2, np.int64),
        figures=np.zeros((rooms + 2, 4)),
        room=np.full(cases, NONE, np.int64),
        start=np.zeros(cases, np.int64),
        draft_room=np.full(cases, NONE, np.int64),
        draft_start=np.zeros(cases, np.int64),
        lists=np.zeros((surgeons, 2)),
        draft_lists=np.zeros((surgeons, 2)),
        strictness=np.ones(surgeons),
        touched=np.zeros(surgeons, np.int64),
        scratch=np.zeros(cases + 1, np.int64),
    )


@inlined
def case_at(board: Board, row: int, place: int) -> int:
    return board.entries[row, place] & CASE_MASK


@inlined
def append(board: Board, row: int, entry: int) -> None:
    board.entries[row, board.size[row]] = entry
    board.size[row] += 1


@inlined
def extend(board: Board, row: int, source: int, first: int, beyond: int, mask: int) -> None:
    """Append a stretch of another row. A mask of CASE_MASK drops its holds, and -1 keeps them."""
    size = board.size[row]
    for place in range(first, beyond):
        board.entries[row, size] = board.entries[source, place] & mask
        size += 1
    board.size[row] = size


@inlined
def copy_row(board: Board, row: int, source: int) -> None:
    board.size[row] = 0
    extend(board, row, source, 0, board.size[source], -1)


@inlined
def shift(board: Board, row: int, origin: int, target: int) -> None:
    """Move one entry of a row to another place in it."""
    entry = board.entries[row, origin]
    step = 1 if target > origin else -1
    while origin != target:
        board.entries[row, origin] = board.entries[row, origin + step]
        origin += step
    board.entries[row, target] = entry


@inlined
def sort_by_rank(problem: Problem, board: Board, row: int) -> None:
    for place in range(1, board.size[row]):
        rank, target = problem.rank[case_at(board, row, place)], place
        while target > 0 and problem.rank[case_at(board, row, target - 1)] > rank:
            target -= 1
        shift(board, row, place, target)
