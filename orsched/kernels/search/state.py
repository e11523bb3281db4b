"""The state that the search by rooms works on: an ordered list for each room.

An entry of a list packs a case with its hold, a time before which the search has chosen not to start it.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import Ints, Table, columns, inlined, table
from orsched.kernels.common.timing import Profile, new_profile

HOLD_SHIFT = 16
CASE_MASK = (1 << HOLD_SHIFT) - 1

# `miss` counts the steps by which cases start too late. `penalties` is the sum of the planner's prices.
# `blame` is the room's part of the cost above the lower bound.
_ROW = columns("count miss changes", "cost penalties blame")
_PLACED = columns("room start draft_room draft_start")  # the drafts equal the others between moves
_POOL = columns("overuse", "price")  # for one step of overuse
_SURGEON = columns(real="penalties draft_penalty")


class Lists(NamedTuple):
    """Rows M and M + 1 are drafts: the two rooms as a move would leave them."""

    entries: Ints  # (M + 2, N)
    rows: Table  # (M + 2,) _ROW


class SearchState(NamedTuple):
    lists: Lists
    placed: Table  # (N,) _PLACED
    pools: Table  # (P,) _POOL
    surgeons: Table  # (S,) _SURGEON
    scratch: Ints  # (2, N + 1)
    profile: Profile  # its LIVE layer holds every case


def new_search_state(instance: Instance, surgeons: int) -> SearchState:
    cases, rooms = instance.allowed.shape
    return SearchState(
        lists=Lists(np.zeros((rooms + 2, cases), np.int64), table(_ROW, rooms + 2)),
        placed=table(_PLACED, cases),
        pools=table(_POOL, len(instance.pools)),
        surgeons=table(_SURGEON, surgeons),
        scratch=np.zeros((2, cases + 1), np.int64),
        profile=new_profile(instance, overbooking=True),
    )


@inlined
def case_at(lists: Lists, row: int, place: int) -> int:
    return lists.entries[row, place] & CASE_MASK


@inlined
def append(lists: Lists, row: int, entry: int) -> None:
    lists.entries[row, lists.rows[row].count] = entry
    lists.rows[row].count += 1


@inlined
def extend(lists: Lists, row: int, source: int, first: int, beyond: int, mask: int) -> None:
    """Append a stretch of another row. A mask of CASE_MASK drops its holds, and -1 keeps them."""
    size = lists.rows[row].count
    for place in range(first, beyond):
        lists.entries[row, size] = lists.entries[source, place] & mask
        size += 1
    lists.rows[row].count = size


@inlined
def copy_row(lists: Lists, row: int, source: int) -> None:
    lists.rows[row].count = 0
    extend(lists, row, source, 0, lists.rows[source].count, -1)


@inlined
def shift(values: Ints, origin: int, target: int) -> None:
    """Move one value to another place, and close the gap."""
    value, step = values[origin], 1 if target > origin else -1
    while origin != target:
        values[origin] = values[origin + step]
        origin += step
    values[target] = value


@inlined
def sort_row(instance: Instance, lists: Lists, row: int) -> None:
    """First cases first, last ones last, and each follower straight after its leader."""
    cases, count = instance.cases, lists.rows[row].count
    for place in range(1, count if instance.ranked else 0):
        tier, target = cases[case_at(lists, row, place)].tier, place
        while target > 0 and cases[case_at(lists, row, target - 1)].tier > tier:
            target -= 1
        shift(lists.entries[row], place, target)
    place = 0 if instance.joined else count
    while place < count:
        follower = cases[case_at(lists, row, place)].follower
        at = count if follower == NONE else 0
        while at < count and case_at(lists, row, at) != follower:
            at += 1
        place += at > place  # a follower that comes from before the leader takes this very place
        if at < count:
            shift(lists.entries[row], at, place)


@inlined
def out_of_place(cases: Table, before: int, case: int) -> bool:
    """Whether the case may not come straight after the other, which is NONE at the head of a room."""
    own = cases[case]
    return (own.leader != NONE and own.leader != before) or (before != NONE and own.rank < cases[before].rank)
