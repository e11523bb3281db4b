"""What an allocation uses of its horizon, and what it costs."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from orsched.model.errors import InputError, shown
from orsched.model.horizon.allocation import Allocation
from orsched.model.horizon.dates import day_number
from orsched.model.horizon.horizon import Horizon
from orsched.model.horizon.waiting_case import WaitingCase
from orsched.model.metrics import tidy
from orsched.model.words import cases_named


class SessionUse(NamedTuple):
    """`load` is the cases' minutes and the turnovers between them. `overtime` is the load past the session's length."""

    cases: tuple[WaitingCase, ...]
    load: int
    overtime: int


class CostParts(NamedTuple):
    """The cost of days waited, days past due, cases left, sessions used, overtime, further rooms and moved cases."""

    waiting: float
    late: float
    left: float
    sessions: float
    overtime: float
    further_rooms: float
    moved: float

    @property
    def total(self) -> float:
        return tidy(sum(self))


class Usage:
    """The figures of an allocation, which need not keep the rules. Each is worked out when it is first read."""

    def __init__(self, horizon: Horizon, allocation: Allocation) -> None:
        _require_match(horizon, allocation)
        self.horizon, self.allocation = horizon, allocation

    @cached_property
    def sessions(self) -> list[SessionUse]:
        """In the order of `Horizon.sessions`."""
        horizon, session_of = self.horizon, self.allocation.session_of
        lists: list[list[WaitingCase]] = [[] for _ in horizon.sessions]
        for case in horizon.cases:
            if (at := session_of[case.id]) is not None:
                lists[at].append(case)
        loads = (sum(case.duration for case in own) + horizon.turnover * max(0, len(own) - 1) for own in lists)
        return [
            SessionUse(tuple(own), load, max(0, load - session.length))
            for own, load, session in zip(lists, loads, horizon.sessions, strict=True)
        ]

    @cached_property
    def waiting(self) -> list[WaitingCase]:
        return [self.horizon.case_by_id[case_id] for case_id in self.allocation.waiting]

    @cached_property
    def cases_on(self) -> dict[str, list[WaitingCase]]:
        """For each date that has cases, in order of date."""
        dates = self.horizon.sessions_on.items()
        return {date: own for date, places in dates if (own := [c for at in places for c in self.sessions[at].cases])}

    @cached_property
    def minutes(self) -> Counter[tuple[str, str]]:
        """Operating minutes, by surgeon and date."""
        found: Counter[tuple[str, str]] = Counter()
        for date, cases in self.cases_on.items():
            for case in cases:
                if case.surgeon:
                    found[case.surgeon, date] += case.duration
        return found

    @cached_property
    def in_bed(self) -> dict[tuple[str, str], list[WaitingCase]]:
        """The cases that hold a bed, by ward and night."""
        found: dict[tuple[str, str], list[WaitingCase]] = {}
        for date, cases in self.cases_on.items():
            for case in cases:
                for night in case.nights_from(date) if case.nights else ():
                    found.setdefault((str(case.ward), night), []).append(case)
        return found

    @cached_property
    def beds(self) -> Counter[tuple[str, str]]:
        """Beds in use, by ward and night. `Horizon.free_beds` has the limits."""
        return Counter({key: len(cases) for key, cases in self.in_bed.items()})

    @cached_property
    def further_rooms(self) -> int:
        """Over all surgeons and dates, the rooms beyond `rooms_at_once`."""
        rooms = defaultdict(set)
        for session, use in zip(self.horizon.sessions, self.sessions, strict=True):
            for case in use.cases:
                if case.surgeon:
                    rooms[case.surgeon, session.date].add(session.room)
        return sum(max(0, len(own) - self.horizon.surgeon(name).rooms_at_once) for (name, _), own in rooms.items())

    @cached_property
    def cost_parts(self) -> CostParts:
        horizon, prices = self.horizon, self.horizon.prices
        waiting = late = moved = 0.0
        for date, cases in self.cases_on.items():
            today = day_number(date)
            for case in cases:
                waiting += case.wait_cost * (today - day_number(case.ready or horizon.dates[0]))
                late += case.late_cost * max(0, today - day_number(case.due or date))
                moved += case.booked_date not in (None, date)
        parts = (
            waiting,
            late,
            sum(case.left_cost for case in self.waiting),
            sum(session.cost for session, use in zip(horizon.sessions, self.sessions, strict=True) if use.cases),
            prices.overtime * sum(use.overtime for use in self.sessions),
            prices.further_room * self.further_rooms,
            prices.moved_day * moved,
        )
        return CostParts(*map(tidy, parts))


def cost(horizon: Horizon, allocation: Allocation) -> float:
    return Usage(horizon, allocation).cost_parts.total


def _require_match(horizon: Horizon, allocation: Allocation) -> None:
    given, known = allocation.session_of.keys(), horizon.case_by_id.keys()
    if lacking := sorted(known - given):
        raise InputError(f"The allocation lacks {cases_named(lacking)}.")
    if unknown := sorted(map(str, given - known)):
        raise InputError(f"The allocation has {cases_named(unknown)}, which the horizon has not.")
    places = range(len(horizon.sessions))
    for case_id, at in allocation.rows:
        if at is not None and at not in places:
            raise InputError(f"Case {case_id} is in session {shown(at)}, but the sessions are 0 to {places[-1]}.")
