"""Rules that contradict each other, and surgeons whose cases cannot fit in the day."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

from orsched.model.case import Case
from orsched.model.check import missed
from orsched.model.constraints import BEDS, SURGEON, Pool, barred_blocks
from orsched.model.day import Day
from orsched.model.errors import InputError
from orsched.model.facilities import Room
from orsched.model.periods import Block
from orsched.model.plan import Plan
from orsched.model.timing import Timetable
from orsched.model.words import cases_named, count, listing


def require_consistent(day: Day) -> None:
    """Raise an error that names the cases, if rules plainly contradict each other.

    A contradiction that only a search can show, among many pinned and latest starts, is left to the solver. On
    a day under way times give way, so they contradict nothing.
    """
    found = [fault for case in day.to_come for fault in _case_conflicts(day, case)]
    found = found or [*_patient_conflicts(day)] or [*_list_conflicts(day)]
    if not found and not day.under_way:
        found = [*_room_conflicts(day), *_pinned_rooms(day), *_pinned_pools(day)]
    if found:
        more = [f"There are {len(found) - 10} more."] if len(found) > 10 else []
        raise InputError("\n".join(["The rules contradict each other.", *found[:10], *more]))


def overloads(day: Day) -> list[str]:
    """A warning, with the remedy, for each surgeon whose cases alone run past closing."""
    if day.under_way:
        return []
    usable, warnings = day.constraints.rooms, []
    for name, cases in day.lists.items():
        rooms = {room.name: room for case in cases for room in usable[case.id]}.values()
        if not rooms:
            continue
        begins = max(min(room.open for room in rooms), min(day.release(case) for case in cases))
        window = max(room.close for room in rooms) - begins
        work = sum(case.duration - (0 if day.keeps_one_room(name) else case.prep + case.wrap_up) for case in cases)
        gaps = sorted(day.turnover_after(case) for case in cases)[:-1] if day.keeps_one_room(name) else []
        at_once = 1 if day.keeps_one_room(name) else min(len(cases), day.surgeon(name).rooms_at_once)
        longest = max(case.duration for case in cases)
        if max((work + sum(gaps)) / at_once, longest) <= window:
            continue
        if longest > window:
            remedy = "Start earlier, keep a room open later, or move a case to another day."
        else:
            needed = max(2, math.ceil(work / window))
            release = "Let the list leave one room and let" if day.keeps_one_room(name) else "Let"
            remedy = f"{release} the team run {needed} rooms at once, or move a case to another day."
        warnings.append(
            f"{name} has {day.span_text(work)} of cases, which in {count(at_once, 'room')} at a time "
            f"cannot end by closing at {day.time_text(begins + window)}. {remedy}"
        )
    return warnings


def plan_warnings(day: Day, plan: Plan) -> tuple[str, ...]:
    """What a result for this plan warns of."""
    return (*overloads(day), *(rule.message for rule in missed(day, plan)))


def more_of(pool: Pool, units: int = 1) -> str:
    """'one more C-arm', as a remedy."""
    if pool.kind == SURGEON:
        return f"letting {pool.name} run {pool.capacity + units} rooms at once"
    name = "recovery bed" if pool.kind == BEDS else pool.name
    return f"one more {name}" if units == 1 else f"{units} more of the {name}{'s' * (pool.kind == BEDS)}"


def _case_conflicts(day: Day, case: Case) -> Iterator[str]:
    rooms = day.eligible_rooms(case)
    eligible = [room.name for room in rooms]
    if case.pinned_room and case.pinned_room not in day.room_by_name:
        yield f"Case {case.id} is pinned to {case.pinned_room}, which is not an open room."
    elif not eligible and case.rooms is None:
        yield f"No open room takes {case.specialty}, the specialty of case {case.id}."
    elif not eligible:
        yield f"No open room can take case {case.id}, which is limited to {listing(case.rooms or ['no room'])}."
    elif case.pinned_room and case.pinned_room not in eligible:
        yield f"Case {case.id} is pinned to {case.pinned_room}, but can only go in {listing(eligible)}."
    elif day.under_way:
        lacking = (pool for pool, _, _ in day.constraints.demands[case.id] if not pool.capacity)
        yield from (f"Case {case.id} needs {pool.label}, and there is none." for pool in lacking)
    elif not any(_fits_alone(day, case, room) for room in day.constraints.own_rooms(case)):
        yield _no_time(day, case, [room for room in rooms if case.pinned_room in (None, room.name)])


def _fits_alone(day: Day, case: Case, room: Room) -> bool:
    latest = day.constraints.window(case, room).latest
    return latest == math.inf or Timetable(day).first_fit(case, room.name) <= latest


def _no_time(day: Day, case: Case, rooms: list[Room]) -> str:
    """Why the case has no start in any of these rooms, even with the day to itself."""
    at, release = day.time_text, day.release(case)
    if case.pinned_start is not None:
        must, last = f"Case {case.id} is pinned to {at(case.pinned_start)}", case.pinned_start
        if case.latest is not None and case.latest < last:
            return f"{must}, but must start by {at(case.latest)}."
    elif case.latest is not None:
        must, last = f"Case {case.id} must start by {at(case.latest)}", case.latest
    else:
        must, last = f"Case {case.id} takes {day.span_text(case.duration)}", math.inf  # type: ignore[assignment]
    if last < release:
        return f"{must}, but cannot start before {at(release)}."
    if all(last < room.open for room in rooms):
        return f"{must}, before {case.pinned_room or 'any room that can take it'} opens."
    causes = dict.fromkeys(cause for room in rooms if room.open <= last for cause in _in_the_way(day, case, room))
    return f"{must}, but {listing(causes, 4)}. Change one of these, or move the case to another day."


def _in_the_way(day: Day, case: Case, room: Room) -> Iterator[str]:
    """The blocks and absences that the case runs into, from its first start to beyond its last."""
    window, timetable = day.constraints.window(case, room), Timetable(day)
    start = window.earliest
    while start <= window.latest and (wait := timetable.wait(case, room.name, start)):
        if isinstance(wait.cause, Block):
            yield f"{room.name} is blocked {day.period_text(wait.cause)}"
        else:
            periods = (period for period in wait.cause.away if period.until > start)
            yield f"{wait.cause.label} is away {listing(map(day.period_text, periods), 3)}"
        start = wait.until
    for block in barred_blocks(case, room):
        if block.end is None and start + case.duration > block.start:
            yield f"{room.name} is blocked {day.period_text(block)}"
    for pool, _, end in day.constraints.demands[case.id]:
        if not pool.capacity:
            yield f"it needs {pool.label} and there is none"
        elif start + end > pool.gone_from:
            needed = f"it would need {pool.label} until {day.time_text(start + end)}"
            pronoun = "who" if pool.kind == SURGEON else "which"
            yield f"{needed}, {pronoun} is away from {day.time_text(pool.gone_from)} on"


def _list_conflicts(day: Day) -> Iterator[str]:
    for name, listed in day.lists.items():
        cases = [case for case in listed if not case.actual]
        if cases and day.keeps_one_room(name) and not day.constraints.rooms[cases[0].id]:
            bundle = day.constraints.bundle(cases[0])
            limited = [case.id for case in bundle if len(day.constraints.own_rooms(case)) < len(day.rooms)]
            rule = f"The list of {name} must stay in one room"
            rule += ", with the cases that its patients have back to back" * (len(bundle) > len(cases))
            yield f"{rule}, but no room can take all of cases {listing(limited)}."


def _patient_conflicts(day: Day) -> Iterator[str]:
    rules, lift = day.constraints, "Change that, or empty their Same patient cells in the list."
    for cases in day.patients:
        for chain in (rules.chain(case) for case in cases if case.id not in rules.leaders):
            must = f"Cases {listing(case.id for case in chain)} are one patient's, booked back to back"
            if not set.intersection(*({room.name for room in rules.own_rooms(case)} for case in chain)):
                yield f"{must}, but their pins and eligible rooms leave no room that takes them all. {lift}"
            for one, two in pairwise(chain):
                if one.rank > two.rank:
                    marked = two if two.position == "first" else one
                    yield f"{must} in this order, but case {marked.id} must be {marked.position}. {lift}"
        ready = 0
        for one, two in () if day.under_way else pairwise(cases):
            opens = min(room.open for room in rules.own_rooms(one))
            ready = max(ready, opens, rules.starts[one.id][0]) + one.duration
            ready += day.turnover_after(one) * (two.id in rules.leaders)
            if ready > _own_latest(two):
                yield (
                    f"Case {described(day, two)} must follow case {described(day, one)} of the same patient, "
                    f"and so cannot start before {day.time_text(ready)}. {lift}"
                )


def _room_conflicts(day: Day) -> Iterator[str]:
    """Pairs of cases that must share a room, and fit there in neither order."""
    usable, starts = day.constraints.rooms, day.constraints.starts
    bound: dict[tuple[str, str], list[Case]] = {}
    for case in day.cases:
        if len(usable[case.id]) == 1:
            bound.setdefault(("room", usable[case.id][0].name), []).append(case)
        elif case.surgeon and day.keeps_one_room(case.surgeon):
            bound.setdefault(("list", case.surgeon), []).append(case)
    for (kind, name), cases in bound.items():
        opens = min(room.open for room in usable[cases[0].id])
        hurried = any(case.pinned_start is not None or case.latest is not None for case in cases)
        for one, two in combinations(cases, 2) if hurried else ():
            if not any(
                first.rank <= second.rank
                and max(opens, starts[first.id][0]) + first.duration + day.turnover_after(first) <= _own_latest(second)
                for first, second in ((one, two), (two, one))
            ):
                room = name if kind == "room" else f"the one room of {name}"
                yield (
                    f"Cases {described(day, one)} and {described(day, two)} cannot both be in {room}. "
                    "Allow one of them another room or time."
                )


def _own_latest(case: Case) -> float:
    return min((time for time in (case.pinned_start, case.latest) if time is not None), default=math.inf)


def described(day: Day, case: Case) -> str:
    """The id, with the case's own rules about time: '4 (first, to start by 09:00)'."""
    pinned = None if case.pinned_start is None else f"pinned to {day.time_text(case.pinned_start)}"
    latest = None if case.latest is None else f"to start by {day.time_text(case.latest)}"
    rules = ", ".join(filter(None, [case.position, pinned, latest]))
    return f"{case.id} ({rules})" if rules else case.id


def _pinned_rooms(day: Day) -> Iterator[str]:
    """Moments at which pinned cases need more rooms than can take them."""
    starts = {case.id: case.pinned_start for case in day.cases if case.pinned_start is not None}
    pinned = [day.case_by_id[case_id] for case_id in starts]
    for moment in sorted(set(starts.values())):
        holding = [case for case in pinned if 0 <= moment - starts[case.id] < case.duration + day.turnover_after(case)]
        rooms = {room.name for case in holding for room in day.constraints.rooms[case.id]}
        if len(holding) > len(rooms) > 1:
            ids, at = listing(case.id for case in holding), day.time_text(moment)
            yield f"Cases {ids} are pinned to need {len(holding)} rooms at {at}, but only {len(rooms)} can take them."


def _pinned_pools(day: Day) -> Iterator[str]:
    """Moments at which pinned cases need more of a pool than there is."""
    for pool, users in day.constraints.users.items():
        pins = ((case.id, case.pinned_start, demand) for case, demand in users)
        held = [(case_id, pin + begin, pin + end) for case_id, pin, (_, begin, end) in pins if pin is not None]
        for moment in sorted({begin for _, begin, _ in held} | {time for time, _ in pool.levels}) if held else ():
            ids = [case_id for case_id, begin, end in held if begin <= moment < end]
            there = next(units for time, units in reversed(pool.levels) if time <= moment)
            if len(ids) > there:
                short = f"can run {count(there, 'room')}" if pool.kind == SURGEON else f"can serve {there} then"
                yield (
                    f"{cases_named(ids).replace('c', 'C', 1)} are pinned to overlap at {day.time_text(moment)}, but "
                    f"{pool.name} {short}. Moving a pin, or {more_of(pool)}, would free them."
                )
