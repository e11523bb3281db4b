"""The metrics of one room's list. A move changes two rooms at most, so only those are worked out."""

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import Table, inlined, kernel
from orsched.kernels.common.timing import EMPTY, LIVE, copy_layer, fit_room, hold, out_of_turn
from orsched.kernels.search.penalties import Penalties, price_order, price_surgeon, price_times
from orsched.kernels.search.state import CASE_MASK, HOLD_SHIFT, Lists, SearchState, case_at, out_of_place


@inlined
def measure_room(instance: Instance, lists: Lists, row: int, room: int) -> None:
    """Set the `cost` and `miss` of a row's cases in a room. Pools are not waited for."""
    ready, close = instance.rooms[room].opens, instance.rooms[room].closes
    cost, late, missed = 0.0, 0, 0
    for place in range(lists.rows[row].count):
        entry = lists.entries[row, place]
        own = instance.cases[entry & CASE_MASK]
        start, miss = fit_room(instance, entry & CASE_MASK, room, max(ready, entry >> HOLD_SHIFT))
        late = max(0, start + own.duration - close)
        cost, missed, ready = cost + own.weight * late, missed + miss, start + own.length
    for place in range(lists.rows[row].count if instance.joined else 0):
        before = case_at(lists, row, place - 1) if place else NONE
        missed += out_of_place(instance.cases, before, case_at(lists, row, place))
    lists.rows[row].cost, lists.rows[row].miss = cost if instance.weighted else late, missed


@inlined
def measure_row(instance: Instance, penalties: Penalties, state: SearchState, row: int, room: int) -> None:
    """Set all the metrics of a row's cases in a room."""
    measure_room(instance, state.lists, row, room)
    if penalties.of_order:
        price_order(instance, penalties, state.lists, row, room, state.scratch[0])
    if penalties.of_times:
        state.lists.rows[row].penalties += price_times(instance, penalties, state.lists, row, room)


@inlined
def draft_times(instance: Instance, lists: Lists, placed: Table, row: int, room: int) -> None:
    """Set the draft rooms and starts of a row's cases."""
    ready = instance.rooms[room].opens
    for place in range(lists.rows[row].count):
        case = lists.entries[row, place] & CASE_MASK
        start, _ = fit_room(instance, case, room, max(ready, lists.entries[row, place] >> HOLD_SHIFT))
        placed[case].draft_room, placed[case].draft_start = room, start
        ready = start + instance.cases[case].length


@inlined
def rebook(instance: Instance, state: SearchState, case: int, start: int, booking: bool) -> tuple[int, float]:
    """Book the case's pools, or else give them back. Returns the change in overuse, and its price."""
    total, price = 0, 0.0
    for at in range(instance.cases[case].demand_count):
        demand = instance.demands[case, at]
        overuse = hold(state.profile, LIVE, demand.pool, start + demand.begin, start + demand.end, booking)
        if instance.ordered and at == 0:  # a case out of turn overuses its patient
            state.profile.starts[LIVE, case] = start if booking else NONE
            overuse += out_of_turn(instance, state.profile, LIVE, case, start) * (1 if booking else -1)
        state.pools[demand.pool].overuse += overuse
        total, price = total + overuse, price + overuse * state.pools[demand.pool].price
    return total, price


@kernel
def measure_all(instance: Instance, penalties: Penalties, state: SearchState) -> None:
    """Work out every start, booking and metric of `state` from its rooms' lists."""
    for room in range(len(instance.rooms)):
        measure_row(instance, penalties, state, room, room)
        draft_times(instance, state.lists, state.placed, room, room)
    copy_layer(state.profile, EMPTY, LIVE)
    for pool in range(len(state.pools)):
        state.pools[pool].overuse = 0
    for case in range(len(state.placed)):
        own = state.placed[case]
        own.room, own.start = own.draft_room, own.draft_start
        rebook(instance, state, case, own.start, True)
    for surgeon in range(len(state.surgeons)):
        state.surgeons[surgeon].penalties = price_surgeon(instance.cases, penalties, state.placed, surgeon)
