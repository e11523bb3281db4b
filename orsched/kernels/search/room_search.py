"""Annealing over the rooms' lists, with each move evaluated on its two rooms and the cases that it shifts.

A pool may be overused for a while, at a price that rises for as long as that lasts. That lets full rooms be reordered
without the waiting that would push them into overtime. Only solutions with no overuse are kept.
"""

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import inlined, kernel
from orsched.kernels.common.rng import State, below, luck
from orsched.kernels.common.timing import LIVE, first_fit, last_full
from orsched.kernels.search.annealing import BLOCK, TOLERANCE, Best, Cooling, beats, chill, must_end
from orsched.kernels.search.blame import Guide, blamed_case, blamed_room, measure_blame
from orsched.kernels.search.metrics import draft_times, measure_row, rebook
from orsched.kernels.search.moves import choose_room, hold_until_told, propose
from orsched.kernels.search.penalties import Penalties, price_surgeon
from orsched.kernels.search.state import HOLD_SHIFT, SearchState, case_at, copy_row, sort_row

# In per cent: moves of a case whose pool is overused, and moves whose cases then wait for their pools.
_FOCUSED, _WAITING = 30, 25


@inlined
def excess(max_changes: int, changes: int) -> int:
    return 0 if max_changes == NONE else max(0, changes - max_changes)


@kernel
def anneal_rooms(
    instance: Instance,
    penalties: Penalties,
    guide: Guide,
    state: SearchState,
    cooling: Cooling,
    best: Best,
    rng: State,
) -> float:
    """Change a measured `state` move by move, and improve `best` where it can.

    Returns the predicted change in cost + misses + overuse + penalties.
    """
    rows, draft = state.lists.rows, len(instance.rooms)
    cost, miss, changes, penalty, overuse = _totals(state)
    for pool in range(len(state.pools)):
        state.pools[pool].price = cooling.overuse_price
    for room in range(draft):
        measure_blame(guide, state, room)
    before = cost + miss + overuse + penalty
    heat, factor, cost_price, miss_price = cooling.hot, chill(cooling), cooling.cost_price, cooling.miss_price
    counted, changed, review = 1.0 if cost_price > 0 else 0.0, True, 0

    for move in range(cooling.moves + 1):
        faults = miss + excess(penalties.max_changes, changes)
        if changed and overuse == 0 and beats(best, faults, counted * cost, penalty):
            _keep(best, state, faults, counted * cost, penalty)
        changed = False
        if move == cooling.moves or must_end(best):
            break
        if move % BLOCK == 0:
            heat *= factor
        if move == review:
            review += cooling.period
            for pool in range(len(state.pools)):
                own = state.pools[pool]
                own.price = _reviewed(cooling, own.price, cooling.overuse_price, own.overuse > 0, 1e7)
            miss_price = _reviewed(cooling, miss_price, cooling.miss_price, faults > 0, 1e7)
            too_costly = (penalties.of_order or len(penalties.surgeons) > 0) and cost > best.score[1] + TOLERANCE
            cost_price = _reviewed(cooling, cost_price, cooling.cost_price, too_costly, 300.0)

        focused = overuse > 0 and below(rng, 100) < _FOCUSED
        case = _overusing_case(instance, state, rng) if focused else blamed_case(guide, state, rng)
        room, other = state.placed[case].room, choose_room(instance, penalties, state.placed, case, rng)
        other = blamed_room(instance, guide, state, case, other, rng)
        other = propose(instance, state.lists, state.placed, case, other, rng)
        if other == NONE:
            continue
        rooms, sides = (room, other), 1 if other == room else 2
        for row in range(draft, draft + sides):
            if instance.ranked or instance.joined:
                sort_row(instance, state.lists, row)
            if penalties.of_waiting and below(rng, 2):
                hold_until_told(penalties, state.lists, row, rng)
        waits = len(state.pools) > 0 and below(rng, 100) < _WAITING
        allowance, relief = heat * luck(rng), _most_relief(instance, penalties, state, rooms, overuse > 0)

        # The first pass judges the rooms alone. A move that waits takes a second, once its cases have their starts.
        budget, more_cost, more_penalty, more_miss, more_changes, more_overuse, booked = 0.0, 0.0, 0.0, 0, 0, 0, 0
        for waited in range(1 + waits):
            if waited:
                booked, more_overuse, price = _wait_for_pools(instance, penalties, state, rooms)
                allowance -= price
            more_cost, more_penalty, more_miss, more_changes = 0.0, 0.0, 0, 0
            for side in range(sides):
                measure_row(instance, penalties, state, draft + side, rooms[side])
                new, old = rows[draft + side], rows[rooms[side]]
                more_cost, more_penalty = more_cost + new.cost - old.cost, more_penalty + new.penalties - old.penalties
                more_miss, more_changes = more_miss + new.miss - old.miss, more_changes + new.changes - old.changes
            more_faults = miss + more_miss + excess(penalties.max_changes, changes + more_changes) - faults
            budget = allowance - miss_price * more_faults - more_penalty - cost_price * more_cost
            if budget + relief < 0 and not (waits and sides == 1):
                break
        if budget + relief < 0 and booked == 0:
            continue

        for side in range(sides):
            draft_times(instance, state.lists, state.placed, draft + side, rooms[side])
        touched, hassle = _price_surgeons(instance, penalties, state, sides)
        budget, shifted = budget - hassle, booked
        if booked == 0 and len(state.pools) and (budget >= 0 or overuse > 0):
            shifted, booked, more_overuse, budget = _shift_bookings(instance, state, sides, budget)
        changed = budget >= 0
        if changed:
            cost, miss, changes = cost + more_cost, miss + more_miss, changes + more_changes
            penalty, overuse = penalty + more_penalty + hassle, overuse + more_overuse
            _adopt(state, rooms, touched)
        else:
            _undo_bookings(instance, state, shifted, booked)
        _settle(state, sides, changed)
        for side in range(sides if changed and guide.margin else 0):
            measure_blame(guide, state, rooms[side])
    return cost + miss + overuse + penalty - before


@inlined
def _totals(state: SearchState) -> tuple[float, int, int, float, int]:
    cost, miss, changes, penalty, overuse = 0.0, 0, 0, 0.0, 0
    for room in range(len(state.lists.rows) - 2):
        row = state.lists.rows[room]
        cost, miss, changes, penalty = cost + row.cost, miss + row.miss, changes + row.changes, penalty + row.penalties
    for surgeon in range(len(state.surgeons)):
        penalty += state.surgeons[surgeon].penalties
    for pool in range(len(state.pools)):
        overuse += state.pools[pool].overuse
    return cost, miss, changes, penalty, overuse


@inlined
def _keep(best: Best, state: SearchState, faults: int, cost: float, penalty: float) -> None:
    best.score[0], best.score[1], best.score[2] = faults, cost, penalty
    for case in range(len(state.placed)):
        best.room[case], best.start[case] = state.placed[case].room, state.placed[case].start


@inlined
def _reviewed(cooling: Cooling, price: float, least: float, too_low: bool, most_times: float) -> float:
    return min(max(price * (cooling.rise if too_low else cooling.fall), least), most_times * least)


@inlined
def _overusing_case(instance: Instance, state: SearchState, rng: State) -> int:
    """A user of an overused pool; if one is soon found, one that holds it while it is full."""
    pool, case = below(rng, len(state.pools)), 0
    while state.pools[pool].overuse == 0:
        pool = pool + 1 if pool + 1 < len(state.pools) else 0
    own = instance.pools[pool]
    for _ in range(4):
        case = instance.users[own.first_user + below(rng, own.end_user - own.first_user)]
        start = state.placed[case].start
        if last_full(state.profile, LIVE, pool, start, start + instance.cases[case].length) != NONE:
            break
    return case


@inlined
def _most_relief(
    instance: Instance, penalties: Penalties, state: SearchState, rooms: tuple[int, int], overused: bool
) -> float:
    """No move between two rooms can save their surgeons and pools more than this."""
    relief = 0.0
    for side in range((1 if rooms[0] == rooms[1] else 2) if overused or len(state.surgeons) else 0):
        for place in range(state.lists.rows[rooms[side]].count):
            case = case_at(state.lists, rooms[side], place)
            if penalties.cases[case].surgeon != NONE:
                relief += state.surgeons[penalties.cases[case].surgeon].penalties
            for at in range(instance.cases[case].demand_count if overused else 0):
                pool = state.pools[instance.demands[case, at].pool]
                relief += pool.price * pool.overuse
    return relief


@inlined
def _wait_for_pools(
    instance: Instance, penalties: Penalties, state: SearchState, rooms: tuple[int, int]
) -> tuple[int, int, float]:
    """Book the drafts' cases at their first fit, and hold them until then. Lists them in `scratch[1]`.

    Returns how many there are, the change in overuse, and its price.
    """
    lists, draft, sides = state.lists, len(instance.rooms), 1 if rooms[0] == rooms[1] else 2
    count, total, price = 0, 0, 0.0
    for booking in range(2):
        for side in range(sides):
            ready = instance.rooms[rooms[side]].opens
            for place in range(lists.rows[draft + side].count):
                case = case_at(lists, draft + side, place)
                start = state.placed[case].start
                if booking:
                    held = lists.entries[draft + side, place] >> HOLD_SHIFT
                    soonest = max(ready, held if held == penalties.cases[case].told else 0)
                    start, _ = first_fit(instance, state.profile, LIVE, case, rooms[side], soonest)
                    waits = start > max(ready, instance.cases[case].release)
                    lists.entries[draft + side, place] = case | (start << HOLD_SHIFT if waits else 0)
                    state.scratch[1, count], count, ready = case, count + 1, start + instance.cases[case].length
                overuse, paid = rebook(instance, state, case, start, booking == 1)
                total, price = total + overuse, price + paid
    return count, total, price


@inlined
def _shift_bookings(instance: Instance, state: SearchState, sides: int, budget: float) -> tuple[int, int, int, float]:
    """Give back the pools of the cases that the drafts shift, and book them anew while the budget lasts.

    Lists them in `scratch[1]`. Returns how many there are, how many are booked, the added overuse and the budget left.
    """
    shifted, booked, total = 0, 0, 0
    for row in range(len(instance.rooms), len(instance.rooms) + sides):
        for place in range(state.lists.rows[row].count):
            case = case_at(state.lists, row, place)
            if state.placed[case].start != state.placed[case].draft_start and instance.cases[case].demand_count:
                state.scratch[1, shifted], shifted = case, shifted + 1
                overuse, price = rebook(instance, state, case, state.placed[case].start, False)
                total, budget = total + overuse, budget - price
    while booked < shifted and budget >= 0:
        case, booked = state.scratch[1, booked], booked + 1
        overuse, price = rebook(instance, state, case, state.placed[case].draft_start, True)
        total, budget = total + overuse, budget - price
    return shifted, booked, total, budget


@inlined
def _undo_bookings(instance: Instance, state: SearchState, shifted: int, booked: int) -> None:
    for at in range(booked + shifted):
        case = state.scratch[1, at if at < booked else at - booked]
        own = state.placed[case]
        rebook(instance, state, case, own.draft_start if at < booked else own.start, at >= booked)


@inlined
def _price_surgeons(instance: Instance, penalties: Penalties, state: SearchState, sides: int) -> tuple[int, float]:
    """List in `scratch[0]` the surgeons whose cases the drafts move. Returns how many, and what they add."""
    touched, count, added = state.scratch[0], 0, 0.0
    for row in range(len(instance.rooms), len(instance.rooms) + (sides if len(state.surgeons) else 0)):
        for place in range(state.lists.rows[row].count):
            case = case_at(state.lists, row, place)
            own, surgeon, at = state.placed[case], penalties.cases[case].surgeon, 0
            if surgeon != NONE and (own.draft_start != own.start or own.draft_room != own.room):
                while at < count and touched[at] != surgeon:
                    at += 1
                if at == count:
                    touched[at], count = surgeon, count + 1
                    state.surgeons[surgeon].draft_penalty = price_surgeon(
                        instance.cases, penalties, state.placed, surgeon
                    )
                    added += state.surgeons[surgeon].draft_penalty - state.surgeons[surgeon].penalties
    return count, added


@inlined
def _settle(state: SearchState, sides: int, accepted: bool) -> None:
    """Make the drafted and the real places agree again."""
    for row in range(len(state.lists.rows) - 2, len(state.lists.rows) - 2 + sides):
        for place in range(state.lists.rows[row].count):
            own = state.placed[case_at(state.lists, row, place)]
            if accepted:
                own.room, own.start = own.draft_room, own.draft_start
            else:
                own.draft_room, own.draft_start = own.room, own.start


@inlined
def _adopt(state: SearchState, rooms: tuple[int, int], touched: int) -> None:
    rows = state.lists.rows
    for side in range(1 if rooms[0] == rooms[1] else 2):
        new, old = rows[len(rows) - 2 + side], rows[rooms[side]]
        copy_row(state.lists, rooms[side], len(rows) - 2 + side)
        old.cost, old.miss, old.changes, old.penalties = new.cost, new.miss, new.changes, new.penalties
    for at in range(touched):
        surgeon = state.surgeons[state.scratch[0, at]]
        surgeon.penalties = surgeon.draft_penalty
