"""A day as the memetic search and the proof see it: whole numbers in arrays."""

from typing import NamedTuple

from orsched.kernels.common.jit import Flags, Floats, Ints

NONE = -1


class Problem(NamedTuple):
    """N cases, M rooms, S surgeons. Times are in steps of the day's grid, and weights in steps of cost."""

    duration: Ints  # (N,)
    length: Ints  # (N,) duration and the turnover after it
    weight: Floats  # (N,)
    release: Ints  # (N,) the earliest start, which for a pinned case is its pin
    pinned: Flags  # (N,) must start at its release
    rank: Ints  # (N,) 0 first, 1 any, 2 last
    surgeon: Ints  # (N,) NONE unless the surgeon has other cases too
    together: Flags  # (N,) shares a room with the rest of its surgeon's list
    allowed: Flags  # (N, M)
    choices: Ints  # (N, M) the allowed rooms, padded
    choice_count: Ints  # (N,)
    opens: Ints  # (M,)
    closes: Ints  # (M,)
    twin: Ints  # (M,) the first room with the same hours and the same allowed cases
    team: Ints  # (S,) rooms at once
    list_start: Ints  # (S + 1,) surgeon s has list_cases[list_start[s]:list_start[s + 1]]
    list_cases: Ints
    weighted: bool  # else the objective is overtime by room
    ranked: bool  # some case is first or last
    grouped: bool  # some list stays in one room
