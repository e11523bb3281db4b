"""From a solution to the rooms' lists, completing it by cheapest insertion; and closing a solution's gaps."""

import numpy as np

from orsched.kernels.common.instance import NONE, Instance, Solution
from orsched.kernels.common.jit import Ints, inlined, kernel
from orsched.kernels.common.rng import State, below, uniform
from orsched.kernels.common.timing import EMPTY, TRIAL, Profile, copy_layer, first_fit, fit_room, hold_all
from orsched.kernels.search.metrics import measure_room
from orsched.kernels.search.state import HOLD_SHIFT, Lists, append, case_at, copy_row, shift, sort_row

_PLACES_TRIED = 10


@kernel
def fill(
    instance: Instance, lists: Lists, given: Solution, order: Ints, miss_price: float, scratch: Ints, rng: State
) -> None:
    """Overwrite `lists` with the cases in `order`. Those with no room that can take them go where they cost least.

    A case that `given` makes wait after the one before it is held until then. `scratch` is (2, N + 1).
    """
    room_of_bundle, unplaced = scratch[0], scratch[1]
    for row in range(len(lists.rows)):
        lists.rows[row].count = 0
    for bundle in range(len(room_of_bundle)):
        room_of_bundle[bundle] = NONE
    for case in order:
        unplaced[case] = given.room[case] == NONE or not _may_join(instance, room_of_bundle, case, given.room[case])
        if not unplaced[case]:
            append(lists, given.room[case], case)
            room_of_bundle[instance.cases[case].bundle] = given.room[case]
    for room in range(len(instance.rooms)):
        sort_row(instance, lists, room)
        ready = instance.rooms[room].opens
        for place in range(lists.rows[room].count):
            case = case_at(lists, room, place)
            if fit_room(instance, case, room, ready)[0] < given.start[case] <= instance.cases[case].deadline:
                lists.entries[room, place] |= given.start[case] << HOLD_SHIFT
            ready = given.start[case] + instance.cases[case].length
        measure_room(instance, lists, room, room)
    for case in order:
        if unplaced[case]:
            room = _insert(instance, lists, room_of_bundle, case, miss_price, rng)
            room_of_bundle[instance.cases[case].bundle] = room


@inlined
def _may_join(instance: Instance, room_of_bundle: Ints, case: int, room: int) -> bool:
    bundle = instance.cases[case].bundle
    if bundle != NONE and room_of_bundle[bundle] != NONE:
        return room_of_bundle[bundle] == room
    return instance.allowed[case, room]


@inlined
def _insert(instance: Instance, lists: Lists, room_of_bundle: Ints, case: int, miss_price: float, rng: State) -> int:
    draft, rows = len(instance.rooms), lists.rows
    least, chosen = np.inf, NONE
    for choice in range(instance.cases[case].choice_count):
        room = instance.choices[case, choice]
        size = rows[room].count
        for attempt in range(min(size + 1, _PLACES_TRIED) if _may_join(instance, room_of_bundle, case, room) else 0):
            copy_row(lists, draft, room)
            append(lists, draft, case)
            target = size - attempt if size < _PLACES_TRIED or attempt == 0 else below(rng, size) * (attempt > 1)
            shift(lists.entries[draft], size, target)
            sort_row(instance, lists, draft)
            measure_room(instance, lists, draft, room)
            added = rows[draft].cost - rows[room].cost + miss_price * (rows[draft].miss - rows[room].miss)
            added += 0.5 * uniform(rng)
            if chosen == NONE or added < least:
                least, chosen = added, room
                copy_row(lists, draft + 1, draft)
    copy_row(lists, chosen, draft + 1)
    measure_room(instance, lists, chosen, chosen)
    return chosen


@kernel
def close_up(instance: Instance, profile: Profile, order: Ints, floor: Ints, solution: Solution, ready: Ints) -> bool:
    """Start each case of a feasible solution as early as it can, but not before `floor`, while the others stand.

    `order` lists the cases by start, and `ready` holds the rooms' opening times. Returns whether any start changed.
    """
    copy_layer(profile, EMPTY, TRIAL)
    for case in order:
        hold_all(instance, profile, TRIAL, case, solution.start[case], True)
    changed = False
    for case in order:
        room, old = solution.room[case], solution.start[case]
        hold_all(instance, profile, TRIAL, case, old, False)
        soonest = max(ready[room], floor[case])
        if instance.cases[case].leader != NONE and soonest > ready[room] + instance.cases[case].pause:
            soonest = ready[room]
        start = min(old, first_fit(instance, profile, TRIAL, case, room, soonest)[0])
        hold_all(instance, profile, TRIAL, case, start, True)
        solution.start[case], ready[room], changed = start, start + instance.cases[case].length, changed or start < old
    return changed
