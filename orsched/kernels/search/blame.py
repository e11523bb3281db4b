"""Which rooms are to blame for a solution's distance from the lower bound, so that moves can go where they may pay.

At the bound's prices, a solution's cost above the bound splits among its rooms. On a large day most rooms are soon
blameless, late ones included, and the rest of the gain lies in a few.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import Instance
from orsched.kernels.common.jit import Floats, inlined
from orsched.kernels.common.rng import State, below
from orsched.kernels.search.state import SearchState, case_at

_MOST_RIVAL_CASES, _RIVAL_ROOMS = 24, 2


class Guide(NamedTuple):
    """A room's blame is its cost and its `hours`, less what its cases are `worth`."""

    worth: Floats  # (N, T) at each start, net of the pools that the case holds. The last stands for all later ones
    hours: Floats  # (M,)
    margin: float  # a smaller difference in blame is noise. Zero where there are no prices


def no_guide(instance: Instance) -> Guide:
    return Guide(np.zeros((len(instance.cases), 1)), np.zeros(len(instance.rooms)), 0.0)


@inlined
def measure_blame(guide: Guide, state: SearchState, room: int) -> None:
    blame = state.lists.rows[room].cost + guide.hours[room]
    for place in range(state.lists.rows[room].count):
        case = case_at(state.lists, room, place)
        blame -= guide.worth[case, min(state.placed[case].start, guide.worth.shape[1] - 1)]
    state.lists.rows[room].blame = blame


@inlined
def blamed_case(guide: Guide, state: SearchState, rng: State) -> int:
    """Any case; or, every other time, the one of several whose room is most to blame."""
    case, rows = below(rng, len(state.placed)), state.lists.rows
    for _ in range(min(4 + len(rows) // 6, _MOST_RIVAL_CASES) if guide.margin and below(rng, 2) else 0):
        rival = below(rng, len(state.placed))
        if rows[state.placed[rival].room].blame > rows[state.placed[case].room].blame + guide.margin:
            case = rival
    return case


@inlined
def blamed_room(instance: Instance, guide: Guide, state: SearchState, case: int, room: int, rng: State) -> int:
    """This room for the case, or another that is more to blame: two flaws may mend each other."""
    rows = state.lists.rows
    for _ in range(_RIVAL_ROOMS if guide.margin else 0):
        rival = instance.choices[case, below(rng, instance.cases[case].choice_count)]
        elsewhere = rival != state.placed[case].room
        if elsewhere and rows[rival].blame > rows[room].blame + guide.margin:
            room = rival
    return room
