"""The one array form of a day. Times are in steps of the day's grid, and weights in steps of cost."""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.jit import Flags, Ints, Table, columns

NONE = -1
NEVER = 1 << 40

# `length` is the duration and the turnover after it. A case starts from its `release` to its `deadline`. `rank` is 0
# for first, 2 for last, else 1. Cases with the same `bundle`, unless it is NONE, share a room.
#
# Four columns hold other cases of the same patient, or NONE. A case starts after its `previous` has ended; the first
# demand of both is then the patient's pool. A case comes straight after its `leader` in their bundle's room, and waits
# there at most `pause` for a start that it was told. `next` and `follower` point the other way. `tier` sorts a room's
# list by rank, and is the same for a leader and its followers.
CASE = columns(
    "duration length release deadline rank bundle demand_count choice_count previous next leader follower pause tier",
    "weight",
)
DEMAND = columns("pool begin end")  # one unit, from `begin` until `end` after the case's start
ROOM = columns("opens closes twin first_block end_block")  # `twin` is the first room that is alike in every way
BLOCK = columns("room begin end")  # in order of room and begin; `end` may be NEVER
POOL = columns("capacity first_user end_user")
ABSENCE = columns("pool begin end units")  # `end` may be NEVER, where some units stay


class Instance(NamedTuple):
    """N cases, M rooms, P pools, B blocks. `solvers.instances.assemble` derives the fields from `choices` on."""

    cases: Table  # (N,) CASE
    demands: Table  # (N, D) DEMAND; a case's first `demand_count`
    allowed: Flags  # (N, M)
    barred: Flags  # (N, B) the case must run clear of the block
    rooms: Table  # (M,) ROOM
    blocks: Table  # (B,) BLOCK
    pools: Table  # (P,) POOL
    absences: Table  # ABSENCE
    weighted: bool  # else the objective is overtime by room
    choices: Ints  # (N, M) a case's first `choice_count` are its allowed rooms
    users: Ints  # the cases that hold a pool, from its `first_user` until its `end_user`
    ranked: bool  # some case is first or last
    bundled: bool  # some cases share a room
    ordered: bool  # some case has a `previous`
    joined: bool  # some case has a `leader`


class Solution(NamedTuple):
    """A plan in arrays: each case's room, or NONE, and its start. Starts that clash still give an order."""

    room: Ints
    start: Ints


def last_given_time(instance: Instance) -> int:
    """From then on, nothing opens, closes, arrives or comes back."""
    periods = [rows[edge] for rows in (instance.blocks, instance.absences) for edge in ("begin", "end")]
    times = np.concatenate([instance.cases.release, instance.rooms.closes, *periods])
    return int(times[times < NEVER].max())


def reach(instance: Instance) -> Ints:
    """For how long after its start each case holds its room or any pool."""
    return np.maximum(instance.cases.length, instance.demands.end.max(axis=1))
