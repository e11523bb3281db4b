"""What the search weighs beside the cost: the limit on changes, and the planner's prices, as arrays."""

from collections.abc import Iterable
from statistics import median

import numpy as np

from orsched.kernels.common.instance import NONE, Instance, Solution
from orsched.kernels.common.jit import Floats, Ints, ints, table
from orsched.kernels.search.penalties import CASE_PENALTY, SURGEON, Penalties, StepPrices
from orsched.model import Day, InputError
from orsched.model.prices import FEW_MINUTES, LONG_CASE
from orsched.model.words import count, listing
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import Part, typical_weight
from orsched.solvers.watch import SearchOptions

_LEAN_TO_NEAR = 0.2  # of a typical step of cost
_GIVEN_PLAN = 3  # among ties, changing a plan that the planner has seen is worse than moving this many booked cases
_NUDGED_START = 20  # minutes, for a start that shifts by less than FEW_MINUTES: such a call annoys
_IDLE_ROOM = 10  # minutes. It falls with the square of the spare time, so that even rooms are cheapest


def told_starts(day: Day, options: SearchOptions) -> list[int | None]:
    """Each case's start as its patient knows it: the booked one, or for a practical plan that of `near`."""
    if options.near and options.aim == "practical":
        return [options.near.starts.get(case.id) for case in day.cases]
    return [case.booked_start for case in day.cases]


def homes(encoding: Encoding, options: SearchOptions) -> Solution:
    """The rooms where the cases would rather stay, and their order: as in `near`, or else as booked."""
    cases = encoding.day.cases
    if options.near:
        places = {slot.id: at for at, slot in enumerate(options.near.slots)}
        return Solution(encoding.solution(options.near).room, ints([places.get(case.id, 0) for case in cases]))
    order = np.argsort(ints([case.booked_start or 0 for case in cases]), kind="stable")
    return Solution(encoding.booking().room, np.argsort(order))


def change_penalties(encoding: Encoding, options: SearchOptions, part: Part) -> Penalties:
    """The search for the least cost minds only the limit on changes, and leans lightly towards `near`."""
    lean = _LEAN_TO_NEAR * typical_weight(part.instance) * (options.near is not None)
    return _penalties(encoding, options, part, StepPrices(changed=lean))._replace(of_order=options.near is not None)


def step_prices(encoding: Encoding, options: SearchOptions, instance: Instance) -> StepPrices:
    """The planner's prices in the encoding's steps of cost and of time."""
    prices, unit = options.prices, typical_weight(instance)
    minute, hour = unit / encoding.minutes, unit / 60
    hours = float((instance.rooms.closes - instance.rooms.opens).mean())
    seen = _GIVEN_PLAN * prices.moved_case if options.near and options.aim != "practical" else 0
    unbooked = bool((homes(encoding, options).room == NONE).all()) and prices.moved_case > 0
    return StepPrices(
        expected=1.0,
        moved=minute * max(0, prices.moved_case - prices.reordered_case),
        changed=minute * (prices.reordered_case + seen),
        shifted=minute * prices.later_start / 4,
        later=hour * prices.later_start,
        earlier=hour * prices.earlier_start,
        specialty_change=minute * prices.specialty_change,
        late_room=hour * prices.late_room * encoding.minutes / 60,
        uneven=minute * _IDLE_ROOM / hours**2 * unbooked,
        further_room=minute * prices.further_room,
        waiting=hour * prices.surgeon_waiting,
    )


def priced_penalties(encoding: Encoding, options: SearchOptions, whole: Part, no_nudges: bool = False) -> Penalties:
    """All the planner's prices, for the whole day. The encoding's grid must hold the `told_starts`.

    With `no_nudges`, shifting a start by less than FEW_MINUTES has a further price.
    """
    day, instance, prices = encoding.day, whole.instance, options.prices
    hour = typical_weight(instance) / 60
    penalties = _penalties(encoding, options, whole, step_prices(encoding, options, instance))
    own, heavy = penalties.cases, 2 * median(case.weight for case in day.cases)
    own.told = [NONE if told is None else max(0, round(encoding.steps(told))) for told in told_starts(day, options)]
    own.specialty = _numbered(case.specialty and case.specialty.casefold() for case in day.cases)
    own.variance = (variation(encoding, options) * instance.cases.duration) ** 2
    own.urgency = [hour * prices.urgent_waiting * (c.latest is not None or c.weight >= heavy > 0) for c in day.cases]
    own.late_start_price = [hour * prices.long_case_late * (case.duration >= LONG_CASE) for case in day.cases]
    nudged = _NUDGED_START * penalties.minute * (no_nudges and prices.later_start > 0)
    return _with_surgeons(day, penalties)._replace(
        prices=penalties.prices._replace(nudged=float(nudged)),
        of_order=True,
        of_times=True,
        of_waiting=bool((own.told != NONE).any()),
        early_by=options.assumptions.early_by(day) / encoding.minutes,
        few_minutes=FEW_MINUTES / encoding.minutes,
    )


def variation(encoding: Encoding, options: SearchOptions) -> Floats:
    return np.array([options.assumptions.cv_of(case) for case in encoding.day.cases], np.float64)


def _penalties(encoding: Encoding, options: SearchOptions, part: Part, prices: StepPrices) -> Penalties:
    home = part.taken_from(homes(encoding, options))
    cases = table(
        CASE_PENALTY, len(part.cases), home=home.room, place=home.start, told=NONE, surgeon=NONE, specialty=NONE
    )
    limit = NONE if options.max_changes is None else _changes_left(encoding, options, home.room)
    minute = typical_weight(part.instance) / encoding.minutes
    return Penalties(cases, table(SURGEON, 0), ints([]), StepPrices(*map(float, prices)), limit, minute)


def _with_surgeons(day: Day, penalties: Penalties) -> Penalties:
    lists = {name: cases for name, cases in day.lists.items() if len(cases) > 1}
    number, sizes = {case.id: at for at, case in enumerate(day.cases)}, ints([len(cases) for cases in lists.values()])
    members = ints([number[case.id] for cases in lists.values() for case in cases])
    penalties.cases.surgeon[members] = np.repeat(np.arange(len(lists)), sizes)
    rooms = [day.surgeon(name).rooms_at_once for name in lists]
    surgeons = table(SURGEON, len(lists), first=np.cumsum(sizes) - sizes, end=np.cumsum(sizes), rooms=rooms)
    return penalties._replace(surgeons=surgeons, members=members)


def _numbered(names: Iterable[str | None]) -> Ints:
    numbers: dict[str | None, int] = {None: NONE}
    return ints([numbers.setdefault(name, len(numbers) - 1) for name in names])


def _changes_left(encoding: Encoding, options: SearchOptions, home: Ints) -> int:
    """The limit, less the cases whose room is gone: the kernels do not count those."""
    assert options.near and options.max_changes is not None
    planned = np.array([case.id in options.near.slot_by_id for case in encoding.day.cases])
    room = homes(encoding, options).room
    must_move = np.flatnonzero(planned & ((room == NONE) | ~encoding.instance.allowed[np.arange(len(room)), room]))
    if len(must_move) > options.max_changes:
        ids = listing(encoding.day.cases[at].id for at in must_move)
        raise InputError(f"To keep the rules, {count(len(must_move), 'case')} must move: {ids}. Allow more changes.")
    return options.max_changes - int((planned & (home == NONE)).sum())
