"""Past days planned from earlier ones alone, then run with their actual durations, beside their bookings."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from orsched.analysis.what_if.many_days import DayFigures, ManyDays, plan_days
from orsched.analysis.what_if.trial import Trial, plan_trial
from orsched.durations.study import FEWEST_CASES, learn_from
from orsched.intake.past import PastCase
from orsched.model import Case, Day, InputError, Plan, Room, Surgeon, metrics
from orsched.model.booking import booked_plan
from orsched.model.durations import Durations
from orsched.model.fields import as_whole
from orsched.model.limits import MAX_DURATION
from orsched.model.terms import terms_of
from orsched.model.timing import Timetable, ready_after, ready_times, timed
from orsched.model.words import count, natural_key
from orsched.solvers import Settings

METHOD = (
    "Each day gets the practical plan, with durations learnt from earlier days. That plan and the booking are then "
    "both run with the actual durations, each case as soon as its room and its surgeon are free. Add-ons and "
    "emergencies then go, on both sides, to the room that can take them soonest."
)
_GROWTH = 1.1  # durations are learnt again once the earlier cases have grown by this factor
_MOST_DAYS = 10_000


@dataclass(frozen=True)
class Hours:
    """`rooms` have hours of their own. With no `turnover`, it is what the earlier days show."""

    opens: int
    closes: int
    turnover: int | None = None
    rooms: tuple[Room, ...] = ()

    def __post_init__(self) -> None:
        Room("Each room", self.opens, self.closes)
        as_whole(self.turnover or 0, "The turnover", 0, MAX_DURATION)

    def room(self, name: str) -> Room:
        own = next(((room.open, room.close) for room in self.rooms if room.name == name), (self.opens, self.closes))
        return Room(name, *own)


def replay_dates(cases: Sequence[PastCase], most: int = _MOST_DAYS) -> list[str]:
    """The latest dates that have rooms, and enough cases before them to learn from."""
    as_whole(most, "The number of days to replay", 1, _MOST_DAYS)
    dates = sorted(case.date for case in cases if case.date)
    if not (with_rooms := {case.date for case in cases if case.date and case.room and not case.add_on}):
        raise InputError("A replay needs the date and the room of each case, and this history lacks them.")
    if not (able := sorted(date for date in with_rooms if date > dates[min(len(dates), FEWEST_CASES) - 1])):
        raise InputError(f"No day can be replayed, since none has {FEWEST_CASES} earlier cases to learn from.")
    return able[-most:]


def replay(
    cases: Sequence[PastCase],
    dates: Sequence[str],
    hours: Hours,
    settings: Settings | None = None,
    *,
    stop: threading.Event | None = None,
    progress: Callable[[ManyDays], None] | None = None,
    learnt: Callable[[int], None] = lambda days: None,
) -> ManyDays:
    """All its figures are minutes of overtime with the actual durations. `learnt` counts the days made ready."""
    days: dict[str, Day | InputError] = {}
    for date, day in foreseen_days(cases, dates, hours):
        days[date] = day
        learnt(len(days))
        if stop and stop.is_set():
            return ManyDays((), {})
    actual = {date: _as_it_went(day, cases, hours) for date, day in days.items() if isinstance(day, Day)}
    settings = settings or Settings(aim="practical")
    return plan_days(days, settings, stop=stop, progress=progress, planner=partial(_run, actual))


def foreseen_days(
    cases: Sequence[PastCase], dates: Sequence[str], hours: Hours
) -> Iterator[tuple[str, Day | InputError]]:
    """Each date as it could be known the evening before, so without its add-ons. A case's id is its row's number."""
    by_date: dict[str, list[PastCase]] = defaultdict(list)
    for case in cases:
        if case.date:
            by_date[case.date].append(case)
    earlier: list[PastCase] = []
    homes: dict[str | None, set[str]] = defaultdict(set)
    durations, known = None, 0
    for date in sorted(by_date):
        if date in dates:
            if durations is None or len(earlier) > _GROWTH * known:
                durations, known = learn_from(earlier)[0], len(earlier)
            try:
                yield date, _foreseen(by_date[date], durations, homes, hours)
            except InputError as error:
                yield date, error
        earlier += by_date[date]
        for case in by_date[date]:
            homes[_team(case)].update(filter(None, [case.room]))


def _foreseen(
    past: Sequence[PastCase], durations: Durations, homes: Mapping[str | None, set[str]], hours: Hours
) -> Day:
    """A case may move only to a room in which its specialty, or else its surgeon, had worked before."""
    booked = [(case, room) for case in past if (room := case.booked_room or case.room) and not case.add_on]
    names = sorted({room for _, room in booked}, key=natural_key)
    cases = []
    for case, room in booked:
        estimate = durations.forecast(terms_of(case.procedure, case.surgeon, case.specialty), case.booked)
        cases.append(
            Case(
                str(case.row), estimate.minutes, surgeon=case.surgeon, cv=estimate.cv, booked_duration=case.booked,
                rooms=tuple(name for name in names if name == room or name in homes.get(_team(case), ())),
                booked_room=room, booked_start=case.booked_start,
            )
        )  # fmt: skip
    turnover = (durations.turnover or 0) if hours.turnover is None else hours.turnover
    rooms = tuple(map(hours.room, names))
    return Day(rooms, tuple(cases), _teams(cases), objective="overtime", turnover=turnover, date=past[0].date)


def _as_it_went(day: Day, history: Sequence[PastCase], hours: Hours) -> Day:
    """The day with its actual durations, and then its add-ons in the order that they came, with their rooms.

    An add-on may use its own room, or one in which its specialty, or else its surgeon, is booked or had worked before.
    """
    past = {str(case.row): case for case in history if case.date == day.date}
    cases = [replace(case, duration=past[case.id].minutes or 0) for case in day.cases]
    add_ons = [(case, room) for case in past.values() if case.add_on and (room := case.room or case.booked_room)]
    names = list(dict.fromkeys([*day.room_by_name, *(room for _, room in add_ons)]))
    known = [case for case in history if case.date and case.date < str(day.date)]
    homes = {(_team(case), case.room) for case in known} | {(_team(past[one.id]), one.booked_room) for one in day.cases}
    for case, room in sorted(add_ons, key=lambda pair: _arrival(pair[0], hours.room(pair[1]))):
        cases.append(
            Case(
                str(case.row), case.minutes or 0, surgeon=case.surgeon, earliest=_arrival(case, hours.room(room)),
                rooms=tuple(name for name in names if name == room or (_team(case), name) in homes), booked_room=room,
            )
        )  # fmt: skip
    return replace(day, rooms=tuple(map(hours.room, names)), cases=tuple(cases))


def _arrival(case: PastCase, room: Room) -> int:
    """The first time that the history gives, but at most closing time: an idle evening is no overtime."""
    times = [time for time in (case.booked_start, case.start) if time is not None]
    return max(room.open, min([*times, room.close]) if times else 0)


def _team(case: PastCase) -> str | None:
    return case.specialty or case.surgeon


def _teams(cases: Sequence[Case]) -> tuple[Surgeon, ...]:
    """A surgeon may run as many rooms at once as the booking has them run."""

    def rooms_in_use(own: list[Case], time: int | None) -> int:
        ends = [(case, (case.booked_start or 0) + case.as_booked().duration) for case in own]
        return len({case.booked_room for case, end in ends if time is None or (case.booked_start or 0) <= time < end})

    lists: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        if case.surgeon:
            lists[case.surgeon].append(case)
    return tuple(
        Surgeon(name, max(rooms_in_use(own, case.booked_start) for case in own)) for name, own in lists.items()
    )


def _run(
    as_it_went: Mapping[str, Day], settings: Settings, dated: tuple[str, Day], stop: threading.Event | None
) -> tuple[str, DayFigures | InputError]:
    date, day = dated
    _, result = plan_trial(Trial(None, day, settings), stop)
    if isinstance(result, InputError):
        return date, result
    booking, actual = booked_plan(day), as_it_went[date]
    ours, booked = _overtime(actual, result.plan), _overtime(actual, booking.plan) if booking else None
    cases, add_ons = len(actual.cases), len(actual.cases) - len(day.cases)
    return date, DayFigures(date, cases, ours, ours, result.status, booked, booked, None, add_ons=add_ons)


def _overtime(actual: Day, plan: Plan) -> int:
    """Each case that the plan lacks goes last in the room where it can start longest before closing."""
    run = timed(actual, plan.lists(), plan.starts)
    timetable, slots = Timetable(actual, run.slots), list(run.slots)
    ready = {name: ready_times(actual, name, run.by_room.get(name, []))[-1] for name in actual.room_by_name}
    for case in actual.cases:
        if case.id not in run.slot_by_id:
            *_, name = min(
                (
                    timetable.first_fit(case, room.name, ready[room.name]) - room.close,
                    room.name != case.booked_room,
                    room.name,
                )
                for room in actual.eligible_rooms(case)
            )
            slots.append(timetable.append(case, name, ready[name]))
            ready[name] = ready_after(actual, slots[-1])
    return metrics.overtime(actual, Plan(tuple(slots)))


def replay_caveat(many: ManyDays) -> str:
    """The caveat to show beside a replay's saving."""
    if not many.add_ons:
        return (
            "No case of these days is marked as an add-on or emergency, so the plans knew every case the evening "
            "before. If some came later, the saving is overstated and may be none."
        )
    return (
        f"The plans were made without the {count(many.add_ons, 'case')} marked as add-on or emergency. They knew "
        "every other case, so any that came later unmarked overstates the saving."
    )


def replay_rows(many: ManyDays, with_caveat: bool = True) -> list[dict[str, object]]:
    """A row for each day, then the total, which has the caveat as its note."""
    figures = [
        (day.date, day.cases, day.add_ons, day.booked_overtime_minutes or 0, day.overtime_minutes) for day in many.days
    ]
    figures.append(("Total", sum(day.cases for day in many.days), many.add_ons, many.booked_overtime, many.overtime))
    headers = ("Date", "Cases", "Add-ons", "Booking's overtime (min)", "Plan's overtime (min)", "Saved (min)")
    rows: list[dict[str, object]] = [dict(zip(headers, (*row, row[3] - row[4]), strict=True)) for row in figures]
    if not with_caveat:
        return rows
    return [row | {"Note": replay_caveat(many) if row is rows[-1] else None} for row in rows]
