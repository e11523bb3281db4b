"""What the search weighs beside the cost: the limit on changes, and the planner's prices, as arrays."""

from collections.abc import Iterable
from statistics import median

import numpy as np

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.jit import Floats, Ints, ints, table
from orsched.kernels.search.wishes import SURGEON, WISH, StepPrices, Wishes
from orsched.model import Day, InputError
from orsched.model.prices import LONG_CASE, Prices
from orsched.model.words import count, listing
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import Part, typical_weight
from orsched.solvers.watch import Request

_NUDGE = 0.2  # of a typical step of cost
_GIVEN_PLAN = 3  # among ties, changing a plan that the planner has seen is worse than moving this many booked cases
_IDLE_ROOM = 10  # minutes. It falls with the square of the spare time, so that even rooms are cheapest


def told_starts(day: Day, request: Request) -> list[int | None]:
    """Each case's start as its patient knows it: the booked one, or for a practical plan that of `near`."""
    if request.near and request.aim == "practical":
        return [request.near.starts.get(case.id) for case in day.cases]
    return [case.booked_start for case in day.cases]


def homes(encoding: Encoding, request: Request) -> Solution:
    """The rooms where the cases would rather stay, and their order: as in `near`, or else as booked."""
    cases = encoding.day.cases
    if request.near:
        places = {slot.id: at for at, slot in enumerate(request.near.slots)}
        return Solution(encoding.solution(request.near).room, ints([places.get(case.id, 0) for case in cases]))
    order = np.argsort(ints([case.booked_start or 0 for case in cases]), kind="stable")
    return Solution(encoding.booking().room, np.argsort(order))


def leanings(encoding: Encoding, request: Request, part: Part) -> Wishes:
    """The search for the least cost minds only the limit on changes, and leans lightly towards `near`."""
    nudge = _NUDGE * typical_weight(part.instance) * (request.near is not None)
    return _wishes(encoding, request, part, StepPrices(changed=nudge))._replace(of_order=request.near is not None)


def priced_wishes(encoding: Encoding, request: Request, whole: Part, prices: Prices) -> Wishes:
    """The encoding's grid must hold the `told_starts`."""
    day, instance = encoding.day, whole.instance
    unit = typical_weight(instance)
    minute, hour, hours = (
        unit / encoding.minutes,
        unit / 60,
        float((instance.rooms.closes - instance.rooms.opens).mean()),
    )
    seen = _GIVEN_PLAN * prices.moved_case if request.near and request.aim != "practical" else 0
    unbooked = bool((homes(encoding, request).room == NONE).all()) and prices.moved_case > 0
    wishes = _wishes(
        encoding,
        request,
        whole,
        StepPrices(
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
        ),
    )
    own, heavy = wishes.cases, 2 * median(case.weight for case in day.cases)
    own.told = [NONE if told is None else max(0, round(encoding.steps(told))) for told in told_starts(day, request)]
    own.specialty = _numbered(case.specialty and case.specialty.casefold() for case in day.cases)
    own.variance = (variation(encoding, request) * instance.cases.duration) ** 2
    own.urgency = [hour * prices.urgent_waiting * (c.latest is not None or c.weight >= heavy > 0) for c in day.cases]
    own.dusk = [hour * prices.long_case_late * (case.duration >= LONG_CASE) for case in day.cases]
    return _with_surgeons(day, wishes)._replace(of_order=True, of_times=True, of_waiting=bool((own.told != NONE).any()))


def variation(encoding: Encoding, request: Request) -> Floats:
    return np.array([request.cv if case.cv is None else case.cv for case in encoding.day.cases], np.float64)


def _wishes(encoding: Encoding, request: Request, part: Part, prices: StepPrices) -> Wishes:
    home = part.taken_from(homes(encoding, request))
    cases = table(WISH, len(part.cases), home=home.room, place=home.start, told=NONE, surgeon=NONE, specialty=NONE)
    limit = NONE if request.max_changes is None else _changes_left(encoding, request, home.room)
    minute = typical_weight(part.instance) / encoding.minutes
    return Wishes(cases, table(SURGEON, 0), ints([]), StepPrices(*map(float, prices)), limit, minute)


def _with_surgeons(day: Day, wishes: Wishes) -> Wishes:
    lists = {name: cases for name, cases in day.lists.items() if len(cases) > 1}
    number, sizes = {case.id: at for at, case in enumerate(day.cases)}, ints([len(cases) for cases in lists.values()])
    members = ints([number[case.id] for cases in lists.values() for case in cases])
    wishes.cases.surgeon[members] = np.repeat(np.arange(len(lists)), sizes)
    rooms = [day.surgeon(name).rooms_at_once for name in lists]
    surgeons = table(SURGEON, len(lists), first=np.cumsum(sizes) - sizes, end=np.cumsum(sizes), rooms=rooms)
    return wishes._replace(surgeons=surgeons, members=members)


def _numbered(names: Iterable[str | None]) -> Ints:
    numbers: dict[str | None, int] = {None: NONE}
    return ints([numbers.setdefault(name, len(numbers) - 1) for name in names])


def _changes_left(encoding: Encoding, request: Request, home: Ints) -> int:
    """The limit, less the cases whose room is gone: the kernels do not count those."""
    assert request.near and request.max_changes is not None
    planned = np.array([case.id in request.near.slot_by_id for case in encoding.day.cases])
    room = homes(encoding, request).room
    must_move = np.flatnonzero(planned & ((room == NONE) | ~encoding.instance.allowed[np.arange(len(room)), room]))
    if len(must_move) > request.max_changes:
        ids = listing(encoding.day.cases[at].id for at in must_move)
        raise InputError(f"To keep the rules, {count(len(must_move), 'case')} must move: {ids}. Allow more changes.")
    return request.max_changes - int((planned & (home == NONE)).sum())
