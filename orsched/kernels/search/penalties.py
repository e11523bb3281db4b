"""What a planner minds beside the cost, and its price for one room's list or one surgeon's."""

import math
from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import NEVER, NONE, Instance
from orsched.kernels.common.jit import Ints, Table, columns, inlined
from orsched.kernels.common.timing import fit_room
from orsched.kernels.search.state import CASE_MASK, HOLD_SHIFT, Lists

# A case would stay in its `home` room, in the order of `place`, at the start that it was `told`; each may be NONE.
# It pays `urgency` for each step after its release, and `late_start_price` for each after its room's midday.
CASE_PENALTY = columns("home place told surgeon specialty", "variance urgency late_start_price")
SURGEON = columns("first end rooms")  # has members[first:end], and may use this many rooms for nothing

# For a standard normal Z and z from -4 to 4: the mean of max(Z - z, 0), and of its square.
_PER_UNIT, _REACH = 32, 4
_Z = np.linspace(-_REACH, _REACH, 2 * _REACH * _PER_UNIT + 1)
_TAIL, _DENSITY = np.array([math.erfc(z / 2**0.5) / 2 for z in _Z]), np.exp(-(_Z**2) / 2) / (2 * math.pi) ** 0.5
_EXCESS, _SQUARED_EXCESS = _DENSITY - _Z * _TAIL, (1 + _Z**2) * _TAIL - _Z * _DENSITY


class StepPrices(NamedTuple):
    """In steps of cost. Those of time are for one step."""

    expected: float = 0.0  # one step of expected cost
    moved: float = 0.0  # a case out of its home room
    changed: float = 0.0  # that too, and a case out of its order
    shifted: float = 0.0  # a case that does not start when told
    later: float = 0.0
    earlier: float = 0.0
    specialty_change: float = 0.0
    late_room: float = 0.0  # a room's overtime, squared
    uneven: float = 0.0  # a room's spare time, squared
    further_room: float = 0.0
    waiting: float = 0.0  # of a surgeon
    nudged: float = 0.0  # a case that starts only a few minutes from when it was told


class Penalties(NamedTuple):
    cases: Table  # (N,) CASE_PENALTY
    surgeons: Table  # (S,) SURGEON
    members: Ints
    prices: StepPrices
    max_changes: int  # or NONE
    minute: float  # what a minute of a light case's lateness costs
    of_order: bool = False  # rooms and places have a price or a limit
    of_times: bool = False  # so have starts and ends
    of_waiting: bool = False  # some cases were told a start
    early_by: float = math.inf  # the most steps by which a case starts before its planned time
    few_minutes: float = 0.0  # in steps: a shorter shift is a nudge


@inlined
def price_order(instance: Instance, penalties: Penalties, lists: Lists, row: int, room: int, piles: Ints) -> None:
    """Set the row's `changes` and `penalties` from the order of its cases. `piles` is (N + 1,) scratch."""
    spare = instance.rooms[room].closes - instance.rooms[room].opens
    homed, at_home, in_order, switches, specialty = 0, 0, 0, 0, NONE
    for place in range(lists.rows[row].count):
        case = lists.entries[row, place] & CASE_MASK
        preference = penalties.cases[case]
        spare -= instance.cases[case].length
        homed += preference.home != NONE
        if preference.specialty != NONE:
            switches += specialty != NONE and specialty != preference.specialty
            specialty = preference.specialty
        if preference.home == room:
            # Patience sorting: the cases that stay are the longest run still in their old order.
            pile, at_home = in_order, at_home + 1
            while pile > 0 and piles[pile - 1] > preference.place:
                pile -= 1
            piles[pile] = preference.place
            in_order = max(in_order, pile + 1)
    prices = penalties.prices
    price = prices.moved * (homed - at_home) + prices.changed * (homed - in_order) + prices.uneven * spare * spare
    lists.rows[row].changes, lists.rows[row].penalties = homed - in_order, price + prices.specialty_change * switches


@inlined
def price_times(instance: Instance, penalties: Penalties, lists: Lists, row: int, room: int) -> float:
    """The price of a row's starts and of its expected cost.

    The time at which the room is ready is taken as normal. A wait cuts off its lower tail, as in Clark's formulas.
    """
    prices, opens, closes = penalties.prices, instance.rooms[room].opens, instance.rooms[room].closes
    ready, mean, variance, late, expected, price = opens, float(opens), 0.0, 0, 0.0, 0.0
    for place in range(lists.rows[row].count):
        case = lists.entries[row, place] & CASE_MASK
        own, preference = instance.cases[case], penalties.cases[case]
        start, _ = fit_room(instance, case, room, max(ready, lists.entries[row, place] >> HOLD_SHIFT))
        must_wait = start > ready and start != preference.told  # for a pool or a block, which no early room speeds up
        floor = float(start) if must_wait else max(start - penalties.early_by, float(own.release))
        if floor > opens:
            delay, squared = _excess(mean, variance, floor)
            mean, variance = floor + delay, max(0.0, squared - delay * delay)
        mean, variance = mean + own.duration, variance + preference.variance
        if instance.weighted or place + 1 == lists.rows[row].count:
            expected += own.weight * _excess(mean, variance, float(closes))[0]
        mean, ready, late = mean + own.length - own.duration, start + own.length, start + own.duration - closes
        price += preference.urgency * (start - own.release) + preference.late_start_price * max(
            0, start - ((opens + closes) >> 1)
        )
        if preference.told != NONE and start != preference.told:
            price += prices.nudged * (abs(start - preference.told) < penalties.few_minutes)
            price += prices.shifted + max(
                prices.later * (start - preference.told), prices.earlier * (preference.told - start)
            )
    return price + prices.expected * expected + prices.late_room * max(0, late) * late


@inlined
def _excess(mean: float, variance: float, limit: float) -> tuple[float, float]:
    """The mean of how far a normal time passes a limit, and of its square."""
    over = mean - limit
    if over * over >= _REACH * _REACH * variance:
        return (over, over * over + variance) if over > 0 else (0.0, 0.0)
    deviation = math.sqrt(variance)
    position = (_REACH - over / deviation) * _PER_UNIT
    at = min(int(position), len(_EXCESS) - 2)
    share = position - at
    squared = _SQUARED_EXCESS[at] + share * (_SQUARED_EXCESS[at + 1] - _SQUARED_EXCESS[at])
    return deviation * (_EXCESS[at] + share * (_EXCESS[at + 1] - _EXCESS[at])), variance * squared


@inlined
def price_surgeon(cases: Table, penalties: Penalties, placed: Table, surgeon: int) -> float:
    """At the draft rooms and starts: the price of the surgeon's further rooms, and of waiting beyond turnover."""
    own = penalties.surgeons[surgeon]
    arrives, leaves, work, rooms = NEVER, 0, 0, 0
    for at in range(own.first, own.end):
        case = penalties.members[at]
        arrives = min(arrives, placed[case].draft_start)
        leaves = max(leaves, placed[case].draft_start + cases[case].length)
        work += cases[case].length
        new_room = True
        for other_at in range(own.first, at):
            new_room &= placed[penalties.members[other_at]].draft_room != placed[case].draft_room
        rooms += new_room
    waiting = max(0, leaves - arrives - work)
    return penalties.prices.further_room * max(0, rooms - own.rooms) + penalties.prices.waiting * waiting


