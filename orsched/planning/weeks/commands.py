"""Changing the draft: by an allocation, or by hand. Each gives new `Weeks` and a sentence on what it did."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from orsched.model import Case, Day, InputError
from orsched.model.horizon import Allocation
from orsched.model.horizon.check import misplacement
from orsched.model.timing import closed_up
from orsched.model.words import count, date_text
from orsched.planning.sentences import change_text
from orsched.planning.solving import find_plan
from orsched.planning.weeks.draft import Draft, Wanted, day_with, places_on
from orsched.planning.weeks.posing import AllocationProblem
from orsched.planning.weeks.state import DatedPlace, Weeks
from orsched.solvers import Progress, Settings
from orsched.solvers.weeks.api import allocate
from orsched.solvers.weeks.result import AllocationResult
from orsched.solvers.weeks.timing import time_dates

_REPLAN_SECONDS = 1
_SEARCH_SHARE = 0.6  # of the time limit; the dates are timed in the rest


class WeeksEdit(NamedTuple):
    weeks: Weeks
    done: str


def allocated(
    draft: Draft,
    weeks: Weeks,
    evening_out: bool = False,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **settings: Any,
) -> WeeksEdit:
    """Fill the sessions from the waiting list, or move the few booked cases that even out the days."""
    outlook, problem = draft.outlook, AllocationProblem(draft, weeks.by_hand, evening_out)
    result = solved(problem, draft.allocation, progress, stop, **settings)
    placed = places_of(result)
    if evening_out:
        placed = _only_moves(draft, placed, stop)
    after = Draft(outlook, placed)
    if evening_out:
        moved = sum(_date(place) != _date(draft.places[key]) for key, place in after.places.items())
        saved = change_text(after.figures.overtime - draft.figures.overtime)
        done = f"Moved {count(moved, 'case')} to another day, for {saved} overtime." if moved else "No move pays."
    else:
        done = f"Placed {count(after.figures.treated, 'case')}, and left {after.figures.waiting:,} waiting."
    return WeeksEdit(replace(weeks, placed=after.placed), " ".join([done, *result.warnings[:3]]))


def solved(
    problem: AllocationProblem,
    start: Allocation,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **settings: Any,
) -> AllocationResult:
    """Each date is timed with its cases in their allocated rooms, so that no session passes its fill line.

    Only if that fails may the day's solver use other rooms, and the allocation change.
    """
    horizon, limit = problem.with_long_cases(), Settings(**settings).resolved().time_limit
    settings["time_limit"] = limit and _SEARCH_SHARE * limit
    found = allocate(horizon, timed=False, start=start, progress=progress, stop=stop, **settings)
    rooms = {key: (horizon.sessions[at].room,) for key, at in found.allocation.rows if at is not None}

    def day_for(date: str, cases: Sequence[Case]) -> Day:
        return problem.day_for(date, [replace(case, rooms=rooms[case.id]) for case in cases])

    try:
        seconds = limit and (1 - _SEARCH_SHARE) * limit
        return replace(
            found, days=time_dates(horizon, found.allocation, time_limit=seconds, stop=stop, day_for=day_for)
        )
    except InputError:
        return allocate(
            horizon, start=found.allocation, day_for=problem.day_for, progress=progress, stop=stop, **settings
        )


def places_of(result: AllocationResult) -> dict[str, DatedPlace | None]:
    placed: dict[str, DatedPlace | None] = dict.fromkeys(result.allocation.waiting)
    for date, day in (result.days or {}).items():
        placed |= {slot.id: DatedPlace(date, slot.room, slot.start) for slot in day.plan.slots}
    return placed


def _only_moves(
    draft: Draft, timed: dict[str, DatedPlace | None], stop: threading.Event | None
) -> dict[str, DatedPlace | None]:
    """Days that neither gain nor lose a case stay as they are. The others are re-planned near their present plans."""
    moves = {key: place for key, place in timed.items() if place and place.date != _date(draft.places[key])}
    moved, placed = Draft(draft.outlook, draft.placed | moves), draft.placed | moves
    for date in {one.date for key, place in moves.items() for one in (place, draft.places[key]) if one}:
        work = moved.days[date]
        try:
            asked = work.deciding(settings=Settings(time_limit=_REPLAN_SECONDS))
            replanned = work.with_result(find_plan(asked, replan=True, prove=False, stop=stop))
            placed |= places_on(draft.outlook, date, replanned)
        except InputError:
            placed |= {key: place for key, place in timed.items() if _date(place) == date}
    return placed


def move(draft: Draft, weeks: Weeks, key: str, date: str | None = None, room: str = "") -> WeeksEdit:
    """Put the case where it costs least in that room on that date, or with no date on the waiting list."""
    outlook = draft.outlook
    if key not in outlook.entries:
        raise InputError(f"Case {key} is no longer in these weeks.")
    entry, old = outlook.entries[key], draft.places[key]
    if entry.told in outlook.calendar and entry.told != date and key not in outlook.terms.freed:
        raise InputError(f"The patient of case {key} has been told {date_text(entry.told)}. Free that date first.")
    placed = dict(draft.placed) | {key: None}
    if old and old.date != date:
        placed |= _replaced(draft, old.date, key, None)
    if date:
        _require_session(draft, key, date, room)
        placed |= _replaced(draft, date, key, room)
    after = Draft(outlook, placed, draft)
    _require_beds(draft, after, key)
    return WeeksEdit(replace(weeks, placed=after.placed, by_hand=weeks.by_hand | {key}), _effect(draft, after, key))


def _replaced(draft: Draft, date: str, key: str, room: str | None) -> dict[str, DatedPlace]:
    """The places on the date, with the case in that room or off the day."""
    outlook, home = draft.outlook, draft.outlook.entries[key].home
    wanted, leaving = draft.inputs(date)
    others: Wanted = {other: place for other, place in wanted.items() if other != key}
    gone = [*(other for other in leaving if other != key), *[key] * bool(not room and home and home.date == date)]
    work = day_with(outlook, date, {**others, key: (room, None)} if room else others, gone)
    places = places_on(outlook, date, work) if work.plan_fits else {}
    if room and (key not in places or places[key].room != room):
        raise InputError(
            f"Case {key} cannot go in {room} on {date_text(date)}: the day's rules leave it no time there."
        )
    if work.plan and work.plan_fits and not outlook.base[date].cases:  # nobody has been told a time
        return places_on(outlook, date, work.with_plan(closed_up(work.day, work.plan)))
    return places


def _require_session(draft: Draft, key: str, date: str, room: str) -> None:
    outlook = draft.outlook
    case = replace(outlook.entries[key].case, pinned_date=None)
    rules = [misplacement(case, outlook.sessions[at]) for at in outlook.sessions_in.get((date, room), ())]
    if all(rules):
        raise InputError(f"Case {key} cannot go in {room} on {date_text(date)}: {(*rules, 'it is closed')[0]}.")


def _require_beds(before: Draft, after: Draft, key: str) -> None:
    case, place, old = after.outlook.entries[key].case, after.places[key], _date(before.places[key])
    if place and (free := after.outlook.terms.beds.get(case.ward or "")) is not None:
        new_nights = set(case.nights_from(place.date)).difference(case.nights_from(old) if old else ())
        if full := sorted(night for night in new_nights if after.beds[str(case.ward), night] > free):
            raise InputError(f"Case {key} cannot go there: {case.ward} has no free bed on the night of {full[0]}.")


def _effect(before: Draft, after: Draft, key: str) -> str:
    place, at, late = after.places[key], after.allocation.session_of[key], after.days_overdue(key)
    parts = [f"{count(late, 'day')} past its due date"] * bool(late)
    if overtime := after.figures.overtime - before.figures.overtime:
        parts.append(f"{change_text(overtime)} overtime")
    if place is None or at is None:
        return ", ".join([f"Case {key} is back on the waiting list", *parts]) + "."
    full = f"the session is {after.load(at) / after.outlook.sessions[at].length:.0%} full"
    where = f"{place.room} on {date_text(place.date)} at {after.days[place.date].day.time_text(place.start)}"
    return f"Case {key} is in {where}: {', '.join([full, *parts])}."


def set_freed(weeks: Weeks, key: str, freed: bool) -> WeeksEdit:
    """A case whose date holds again goes back to it."""
    others = tuple(other for other in weeks.terms.freed if other != key)
    after = replace(weeks, terms=replace(weeks.terms, freed=(*others, *[key] * freed)))
    return (
        WeeksEdit(after, f"Case {key} may move.")
        if freed
        else WeeksEdit(_unplaced(after, key), f"Case {key} keeps its date.")
    )


def remove(weeks: Weeks, key: str) -> WeeksEdit:
    """For a case that is cancelled for good, and is on no day."""
    terms = replace(weeks.terms, removed=(*weeks.terms.removed, key))
    return WeeksEdit(_unplaced(replace(weeks, terms=terms), key), f"Took case {key} off the waiting list.")


def discard(weeks: Weeks) -> WeeksEdit:
    return WeeksEdit(replace(weeks, placed={}, by_hand=frozenset()), "Discarded the draft.")


def _unplaced(weeks: Weeks, key: str) -> Weeks:
    placed = {other: place for other, place in weeks.placed.items() if other != key}
    return replace(weeks, placed=placed, by_hand=weeks.by_hand - {key})


def _date(place: DatedPlace | None) -> str | None:
    return place.date if place else None
