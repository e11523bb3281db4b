"""Rules that contradict each other, and surgeons whose cases cannot fit in the day."""

import math
from collections.abc import Iterator
from itertools import combinations

from orsched.model.day import Case, Day, Room
from orsched.model.errors import InputError
from orsched.model.words import count, listing


def usable_rooms(day: Day) -> dict[str, list[Room]]:
    """For each case id, the rooms left once pins and one-room lists are taken into account."""
    usable = {case.id: _own_rooms(day, case) for case in day.cases}
    for name, cases in day.lists.items():
        if day.keeps_one_room(name):
            shared = set.intersection(*({room.name for room in usable[case.id]} for case in cases))
            usable |= {case.id: [room for room in day.rooms if room.name in shared] for case in cases}
    return usable


def require_consistent(day: Day) -> None:
    """Raise an error that names the cases, if rules plainly contradict each other.

    A contradiction that only a search can show, among many pinned starts, is left to the solver.
    """
    found = [fault for case in day.cases for fault in _case_conflicts(day, case)]
    if not found:
        usable = usable_rooms(day)
        found = [*_list_conflicts(day, usable)] or [*_room_conflicts(day, usable), *_pinned_overlaps(day, usable)]
    if found:
        more = [f"There are {len(found) - 10} more."] if len(found) > 10 else []
        raise InputError("\n".join(["The rules contradict each other.", *found[:10], *more]))


def overloads(day: Day) -> list[str]:
    """A warning, with the remedy, for each surgeon whose cases alone run past closing."""
    usable, warnings = usable_rooms(day), []
    for name, cases in day.lists.items():
        rooms = {room.name: room for case in cases for room in usable[case.id]}.values()
        if not rooms:
            continue
        begins = max(min(room.open for room in rooms), min(day.release(case) for case in cases))
        window = max(room.close for room in rooms) - begins
        work = sum(case.duration for case in cases)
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
            remedy = f"{release} the team run {needed} rooms at once (rooms_at_once), or move a case to another day."
        warnings.append(
            f"{name} has {day.span_text(work)} of cases, which in {count(at_once, 'room')} at a time "
            f"cannot end by closing at {day.time_text(begins + window)}. {remedy}"
        )
    return warnings


def _own_rooms(day: Day, case: Case) -> list[Room]:
    if not case.pin:
        return day.eligible_rooms(case)
    start = math.inf if case.pinned_start is None else case.pinned_start
    return [room for room in day.eligible_rooms(case) if case.pinned_room in (None, room.name) and room.open <= start]


def _case_conflicts(day: Day, case: Case) -> Iterator[str]:
    rooms = day.eligible_rooms(case)
    if rooms and not case.pin:
        return
    eligible = [room.name for room in rooms]
    if case.pinned_room and case.pinned_room not in day.room_by_name:
        yield f"Case {case.id} is pinned to {case.pinned_room}, which is not an open room."
    elif not eligible and case.rooms is None:
        yield f"No open room takes {case.specialty}, the specialty of case {case.id}."
    elif not eligible:
        yield f"No open room can take case {case.id}, which is limited to {listing(case.rooms or ['no room'])}."
    elif case.pinned_room and case.pinned_room not in eligible:
        yield f"Case {case.id} is pinned to {case.pinned_room}, but can only go in {listing(eligible)}."
    elif case.pinned_start is not None:
        pinned = f"Case {case.id} is pinned to {day.time_text(case.pinned_start)}"
        if case.pinned_start < day.release(case):
            yield f"{pinned}, but cannot start before {day.time_text(day.release(case))}."
        elif not _own_rooms(day, case):
            yield f"{pinned}, before {case.pinned_room or 'any room that can take it'} opens."


def _list_conflicts(day: Day, usable: dict[str, list[Room]]) -> Iterator[str]:
    for name, cases in day.lists.items():
        if not usable[cases[0].id]:
            limited = [case.id for case in cases if len(_own_rooms(day, case)) < len(day.rooms)]
            yield f"The list of {name} must stay in one room, but no room can take all of cases {listing(limited)}."


def _room_conflicts(day: Day, usable: dict[str, list[Room]]) -> Iterator[str]:
    """Pairs of cases that must share a room, and fit there in neither order."""
    bound: dict[tuple[str, str], list[Case]] = {}
    for case in day.cases:
        if len(usable[case.id]) == 1:
            bound.setdefault(("room", usable[case.id][0].name), []).append(case)
        elif case.surgeon and day.keeps_one_room(case.surgeon):
            bound.setdefault(("list", case.surgeon), []).append(case)
    for (kind, name), cases in bound.items():
        opens = min(room.open for room in usable[cases[0].id])
        for one, two in combinations(cases, 2) if any(case.pin for case in cases) else ():
            if not _fits_before(day, one, two, opens) and not _fits_before(day, two, one, opens):
                room = name if kind == "room" else f"the one room of {name}"
                yield f"Cases {_described(day, one)} and {_described(day, two)} cannot both be in {room}."


def _fits_before(day: Day, one: Case, two: Case, opens: int) -> bool:
    ready = max(opens, day.release(one), one.pinned_start or 0) + one.duration + day.turnover_after(one)
    return one.rank <= two.rank and (two.pinned_start is None or ready <= two.pinned_start)


def _described(day: Day, case: Case) -> str:
    pinned = None if case.pinned_start is None else f"pinned to {day.time_text(case.pinned_start)}"
    rules = ", ".join(filter(None, [case.position, pinned]))
    return f"{case.id} ({rules})" if rules else case.id


def _pinned_overlaps(day: Day, usable: dict[str, list[Room]]) -> Iterator[str]:
    """Moments at which pinned cases need more rooms, or more of one surgeon, than there are."""
    starts = {case.id: case.pinned_start for case in day.cases if case.pinned_start is not None}
    pinned = [day.case_by_id[case_id] for case_id in starts]
    for moment in sorted(set(starts.values())):
        holding = [case for case in pinned if 0 <= moment - starts[case.id] < case.duration + day.turnover_after(case)]
        rooms = {room.name for case in holding for room in usable[case.id]}
        at = day.time_text(moment)
        if len(holding) > len(rooms) > 1:
            ids = listing(case.id for case in holding)
            yield f"Cases {ids} are pinned to need {len(holding)} rooms at {at}, but only {len(rooms)} can take them."
        for name in dict.fromkeys(case.surgeon for case in holding if case.surgeon and starts[case.id] == moment):
            own = [case.id for case in holding if case.surgeon == name and moment - starts[case.id] < case.duration]
            if len(own) > (most := day.surgeon(name).rooms_at_once):
                yield f"Cases {listing(own)} are pinned to overlap at {at}, but {name} can run {count(most, 'room')}."
