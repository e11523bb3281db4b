"""By CP-SAT alone: a plan that costs no more than a given one, and keeps to the booking and surgeons to their rooms."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from ortools.sat.python import cp_model

from orsched.model import Day, Plan, metrics
from orsched.model.timing import closed_up
from orsched.solvers.encoding import Encoding
from orsched.solvers.memetic.penalties import step_prices
from orsched.solvers.proof import cp_sat
from orsched.solvers.proof.interval_model import IntervalModel
from orsched.solvers.watch import SearchOptions


def nearest(day: Day, plan: Plan, options: SearchOptions, must_stop: Callable[[], object]) -> Plan:
    """`options.near` is the booking. Where the aim is the practical plan, a change may also pay for itself in cost."""
    home = options.near or Plan(())
    encoding = Encoding(day, [*plan.starts.values(), *home.starts.values()])
    instance, cost = encoding.instance, metrics.cost(day, plan)
    plan = _in_booked_rooms(encoding, plan, home)
    model = IntervalModel(instance, cost / encoding.cost_step * (1 + 1e-9) + 1e-6, symmetric=False)
    model.hint(encoding.solution(plan))

    rooms, starts = (values.tolist() for values in encoding.solution(home))
    prices, terms = step_prices(encoding, replace(options, aim="practical"), instance), []
    for at, case in enumerate(day.cases):
        if case.id in home.slot_by_id:
            later, earlier = (model.model.new_int_var(0, cp_model.INT32_MAX, "") for _ in range(2))
            model.model.add(model.starts[at] - starts[at] == later - earlier)
            terms += [prices.later * later, prices.earlier * earlier]
            stays, untouched = model.inside[at].get(rooms[at], 0), model.model.new_bool_var("")
            model.model.add(later + earlier + 1 - stays == 0).only_enforce_if(untouched)
            terms += [(prices.moved + prices.changed) * (1 - stays), prices.shifted * (1 - untouched)]
    terms += [prices.further_room * rooms for rooms in _further_rooms(day, model)]
    if options.aim == "practical":
        terms.append(model.objective * (1 / model.scale))
    model.model.minimize(sum(terms))

    if (solution := cp_sat.run(model, math.inf, must_stop).solution) is None:
        return plan
    booked = {case.id: case.booked_start for case in day.cases if case.booked_start is not None}
    found = closed_up(day, encoding.plan(solution), booked)
    dearer = metrics.cost(day, found) > cost
    gains = _departures(day, found, home) < _departures(day, plan, home)
    return found if not dearer and (gains or (options.aim == "practical" and metrics.cost(day, found) < cost)) else plan


def _further_rooms(day: Day, model: IntervalModel) -> Iterator[cp_model.IntVar]:
    """For each surgeon, the rooms beyond `rooms_at_once`."""
    number = {case.id: at for at, case in enumerate(day.cases)}
    for name, cases in day.lists.items():
        if len(cases) > (at_once := day.surgeon(name).rooms_at_once):
            choices = [model.inside[number[case.id]] for case in cases]
            used = {room: model.model.new_bool_var("") for room in sorted(set().union(*choices))}
            for room, chosen in (choice for inside in choices for choice in inside.items()):
                model.model.add(used[room] >= chosen)
            further = model.model.new_int_var(0, len(day.rooms), "")
            model.model.add(further >= sum(used.values()) - at_once)
            yield further


def _in_booked_rooms(encoding: Encoding, plan: Plan, home: Plan) -> Plan:
    """Alike rooms swap their whole lists, so that many cases are where they were booked."""
    day = encoding.day
    twin = dict(zip(day.room_by_name, encoding.instance.rooms.twin.tolist(), strict=True))
    shared = Counter((plan.slot_by_id[slot.id].room, slot.room) for slot in home.slots if slot.room in twin)
    renamed: dict[str, str] = {}
    for room, other in (*(pair for pair, _ in shared.most_common()), *((one, two) for one in twin for two in twin)):
        if twin[room] == twin[other] and room not in renamed and other not in renamed.values():
            renamed[room] = other
    swapped = Plan(tuple(replace(slot, room=renamed[slot.room]) for slot in plan.slots))
    return min(plan, swapped, key=lambda candidate: _departures(day, candidate, home))


def _departures(day: Day, plan: Plan, home: Plan) -> tuple[int, ...]:
    """Cases that leave their place, then surgeons' rooms, then cases with any change, then minutes of shift."""
    slots = plan.slot_by_id
    return (
        len(metrics.changed_cases(home, plan)),
        sum(len({slots[case.id].room for case in cases}) for cases in day.lists.values()),
        sum(slots[slot.id] != slot for slot in home.slots),
        sum(abs(slots[slot.id].start - slot.start) for slot in home.slots),
    )
