"""Generated horizons: weeks of sessions, and a waiting list for them. The same arguments always give the same one."""

import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from orsched.generated.catalogue import SPECIALTIES, Specialty
from orsched.generated.days import drawn_duration
from orsched.model import limits
from orsched.model.fields import as_date, as_number, as_whole
from orsched.model.horizon import Horizon, HorizonPrices, Session, SurgeonDays, WaitingCase, Ward
from orsched.model.horizon.dates import day_number, days_after
from orsched.model.setup import CLOSES, OPENS

_TURNOVER = 20
_NOON, _AFTERNOON = OPENS + 240, OPENS + 270
_MAX_OVERTIME = 30
_LEAVE = 0.08  # the chance that a surgeon is away for a week
_BEDS = 0.8  # a ward's beds, as a share of those that full sessions would fill on its busiest nights
_REQUIRED = 0.4  # the share of a session's time that required cases may need


class _Priority(NamedTuple):
    name: str
    days: int  # from listing until it is due
    share: float
    weight: int


_PRIORITIES = (_Priority("Urgent", 30, 0.2, 6), _Priority("Soon", 90, 0.35, 2), _Priority("Routine", 365, 0.45, 1))


class _List(NamedTuple):
    """A session, and the surgeon who usually has it."""

    session: Session
    surgeon: str
    specialty: Specialty


def hospital_horizon(
    rooms: int = 6,
    weeks: int = 4,
    cases: int | None = None,
    seed: int = 0,
    *,
    load: float = 1.3,
    first_date: str = "2027-01-11",
) -> Horizon:
    """Sessions from Monday to Friday, kept for specialties; surgeons with fixed weekdays and leave; and wards.

    Some urgent cases are required, and there is always room for those.

    Args:
        cases: Exactly this many. By default, as many as fill the load.
        load: The waiting list's cases and turnovers, as a share of the sessions' hours.
    """
    rooms = as_whole(rooms, "The number of rooms", 1, limits.MAX_ROOMS)
    weeks = as_whole(weeks, "The number of weeks", 1, limits.MAX_HORIZON_DAYS // 7)
    cases = None if cases is None else as_whole(cases, "The number of cases", 1, limits.MAX_WAITING)
    rng, first = random.Random(seed), as_date(first_date, "The first date")
    lists = _lists(rng, rooms, weeks, first)
    minutes = as_number(load, "The load", 0.1, 10) * sum(own.session.length + _TURNOVER for own in lists)
    drawn: list[tuple[WaitingCase, _List]] = []
    while len(drawn) < cases if cases else minutes > 0:
        own = rng.choice(lists)
        drawn.append((case := _case(rng, own, first, str(1001 + len(drawn))), own))
        minutes -= case.duration + _TURNOVER
    listed, stays = _with_required(drawn)
    return Horizon(
        tuple(own.session for own in lists),
        listed,
        _surgeons(lists),
        _wards(lists, listed, stays, [days_after(first, night) for night in range(7 * weeks)]),
        _TURNOVER,
        HorizonPrices(overtime=1, further_room=20),
    )


def _lists(rng: random.Random, rooms: int, weeks: int, first: str) -> list[_List]:
    """A weekly pattern in which each surgeon has about two days, and every fourth room's day is in two halves."""
    present = SPECIALTIES[: max(2, math.ceil(rooms / 2))]
    dealt: Counter[str] = Counter()
    pattern: dict[int, list[tuple[str, tuple[int, int], str, Specialty]]] = defaultdict(list)
    for room in range(rooms):
        for weekday in range(5):
            halves = (room + weekday) % 4 == 3
            for half, hours in enumerate([(OPENS, _NOON), (_AFTERNOON, CLOSES + 30)] if halves else [(OPENS, CLOSES)]):
                specialty = present[(room + half) % len(present)]
                team = specialty.team
                taken = {surgeon for _, _, surgeon, _ in pattern[weekday]}
                names = (f"{team} {number}" for number in range(1, 10 * rooms + 1))
                surgeon = next(name for name in names if dealt[name] < 2 and name not in taken)
                dealt[surgeon] += 1
                pattern[weekday].append((f"OR {room + 1}", hours, surgeon, specialty))
    away = {(name, week) for name in dealt for week in range(1, weeks) if rng.random() < _LEAVE}
    return [
        _List(Session(room, days_after(first, day), *hours, (specialty.name,), _MAX_OVERTIME), surgeon, specialty)
        for day in range(7 * weeks)
        for room, hours, surgeon, specialty in pattern[(day_number(first) + day - 1) % 7]
        if (surgeon, day // 7) not in away
    ]


def _case(rng: random.Random, own: _List, first: str, case_id: str) -> WaitingCase:
    procedure = rng.choice(own.specialty.procedures)
    duration = min(own.session.length, drawn_duration(rng, procedure))
    (priority,) = rng.choices(_PRIORITIES, [priority.share for priority in _PRIORITIES])
    listed = days_after(first, -rng.randint(1, priority.days))
    nights = rng.randint(1, procedure.median // 40) if procedure.median >= 90 else 0
    return WaitingCase(
        case_id,
        duration,
        surgeon=own.surgeon,
        procedure=procedure.name,
        specialty=own.specialty.name,
        ready=days_after(first, rng.randint(1, 14)) if rng.random() < 0.15 else None,
        due=days_after(listed, priority.days),
        wait_cost=priority.weight,
        late_cost=5 * priority.weight,
        left_cost=2 * duration + 150 * priority.weight,
        ward=f"{own.specialty.suite.capitalize()} ward" if nights else None,
        nights=nights,
        listed=listed,
        priority=priority.name,
    )


def _with_required(drawn: list[tuple[WaitingCase, _List]]) -> tuple[tuple[WaitingCase, ...], Counter[tuple[str, str]]]:
    """Urgent cases that the session they were drawn for could take in time are required. Also their beds."""
    used: Counter[Session] = Counter()
    stays: Counter[tuple[str, str]] = Counter()
    listed = []
    for case, (session, _, _) in drawn:
        in_time = (case.ready or "") <= session.date <= str(case.due)
        fits = used[session] + case.duration + _TURNOVER <= _REQUIRED * session.length
        required = case.priority == _PRIORITIES[0].name and in_time and fits
        if required:
            used[session] += case.duration + _TURNOVER
            stays.update((str(case.ward), night) for night in case.nights_from(session.date))
        listed.append(replace(case, required=required))
    return tuple(listed), stays


def _surgeons(lists: list[_List]) -> tuple[SurgeonDays, ...]:
    minutes: dict[str, dict[str, int]] = defaultdict(dict)
    for session, surgeon, _ in lists:
        minutes[surgeon][session.date] = session.length
    return tuple(SurgeonDays(name, minutes=own) for name, own in minutes.items())


def _wards(
    lists: list[_List], cases: tuple[WaitingCase, ...], required: Counter[tuple[str, str]], nights: list[str]
) -> tuple[Ward, ...]:
    bed_nights: Counter[str] = Counter()
    for case in cases:
        if case.ward:
            bed_nights[case.ward] += case.nights
    treated = min(1, sum(own.session.length for own in lists) / sum(case.duration + _TURNOVER for case in cases))
    usual = {name: math.ceil(_BEDS * treated * total / (5 / 7 * len(nights))) for name, total in bed_nights.items()}
    return tuple(
        Ward(name, {night: max(beds, required[name, night]) for night in nights})
        for name, beds in sorted(usual.items())
    )
