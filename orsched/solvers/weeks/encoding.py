"""A horizon to arrays, and allocations to arrays and back."""

import copy
from collections import defaultdict

import numpy as np

from orsched.kernels.common.jit import Flags, Floats, Ints, Table, ints, table
from orsched.kernels.weeks.problem import CASE, SESSION, SURGEON, UNLIMITED, Problem
from orsched.model.horizon import Allocation, Horizon, SurgeonDays
from orsched.model.horizon.dates import date_of, day_number


class HorizonEncoding:
    """`cases` and `sessions` are in the order of the arrays. Each of the `*_rows` is a slice of the limits."""

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.cases = sorted(horizon.cases, key=lambda case: case.surgeon or "")
        self.index = {case.id: at for at, case in enumerate(self.cases)}
        self._places = [at for places in horizon.sessions_on.values() for at in places]
        self.sessions = [horizon.sessions[at] for at in self._places]
        self.waiting = len(self.sessions)
        self._days = ints([day_number(date) for date in horizon.dates])

        names, first, surgeon = np.unique([case.surgeon or "" for case in self.cases], True, True)
        teams = [horizon.surgeon(name) if name else None for name in names.tolist()]
        at_once = [team.rooms_at_once if team else UNLIMITED for team in teams]
        surgeons = table(SURGEON, len(teams), start=first, stop=[*first[1:], len(surgeon)], rooms_at_once=at_once)
        duration = ints([case.duration for case in self.cases])
        cases = table(CASE, len(duration), duration=duration, load=duration + horizon.turnover, surgeon=surgeon)
        cases.required = [case.must_be_placed for case in self.cases]

        loads = [UNLIMITED if one.most_load is None else one.most_load + horizon.turnover for one in self.sessions]
        minutes = ints([[_minutes(team, date) for date in horizon.dates] for team in teams])
        self.session_rows = slice(0, self.waiting)
        self.day_rows = slice(self.waiting + 1, self.waiting + 1 + int(np.count_nonzero(minutes)))
        day_row = np.full((len(teams), len(self._days) + 1), self.waiting)
        day_row[:, :-1][minutes > 0] = np.arange(self.day_rows.start, self.day_rows.stop)
        beds = self._beds(cases, self.day_rows.stop)
        self.bed_rows = slice(self.day_rows.stop, self.day_rows.stop + len(beds))
        self.case_rows = slice(self.bed_rows.stop, None)
        capacity = ints([*loads, UNLIMITED, *minutes[minutes > 0], *beds, *[0] * len(cases)])

        sessions, cost = self._session_table(), self._costs()
        cost[:, :-1][duration[:, None] > minutes[surgeon]] = np.inf
        allowed = self._eligible() & np.isfinite(cost)[:, sessions.date]
        allowed &= cases.load[:, None] <= capacity[: self.waiting + 1]
        first_session = ints(np.searchsorted(sessions.date, np.arange(len(self._days) + 2)))
        prices = float(horizon.prices.overtime), float(horizon.prices.further_room)
        options = np.zeros(0, np.int16)
        whole = Problem(cases, sessions, surgeons, cost, allowed, options, first_session, day_row, capacity, *prices)
        self.problem = _limited(whole, allowed)

    def without(self, barred: Flags) -> "HorizonEncoding":
        """The same, with no case in a session where `barred`, of shape (cases, sessions), says so."""
        other, allowed = copy.copy(self), self.problem.allowed.copy()
        allowed[:, :-1] &= ~barred
        other.problem = _limited(self.problem, allowed)
        return other

    def solution(self, allocation: Allocation) -> Ints:
        """Cases that the allocation lacks wait."""
        inner: dict[int | None, int] = {place: at for at, place in enumerate(self._places)}
        return ints([inner.get(allocation.session_of.get(case.id), self.waiting) for case in self.cases])

    def allocation(self, solution: Ints) -> Allocation:
        places, own = [*self._places, None], solution.tolist()
        return Allocation(tuple((case.id, places[own[self.index[case.id]]]) for case in self.horizon.cases))

    def booking(self) -> Ints:
        """Each booked case in a session of its booked date and room. Other cases wait."""
        places = defaultdict(list)
        for at, session in enumerate(self.sessions):
            places[session.date, session.room].append(at)
        solution = np.full(len(self.cases), self.waiting)
        for at, case in enumerate(self.cases):
            own = [one for one in places[str(case.booked_date), str(case.booked_room)] if self.problem.allowed[at, one]]
            if own:
                solution[at] = min(own, key=lambda one: self.sessions[one].close <= (case.booked_start or 0))
        return solution

    def _session_table(self) -> Table:
        made, at = table(SESSION, self.waiting + 1, date=len(self._days)), 0
        for date, places in enumerate(self.horizon.sessions_on.values()):
            rooms: dict[str, int] = {}
            for session in self.sessions[at : at + len(places)]:
                room, night = rooms.setdefault(session.room, len(rooms)), self._days[date] - self._days[0]
                made[at] = date, night, room, session.length + self.horizon.turnover, session.cost
                at += 1
        return made

    def _beds(self, cases: Table, first_row: int) -> list[int]:
        """The capacities of the wards' nights. It gives each case its `bed`, and those `nights` that can be limited."""
        beds: list[int] = []
        wards, first = np.array([case.ward for case in self.cases], object), int(self._days[0])
        nights = ints([case.nights for case in self.cases])
        for ward in self.horizon.wards:
            free, own = dict(ward.beds), wards == ward.name
            if free and own.any():
                cases.bed[own] = first_row + len(beds)
                cases.nights[own] = nights[own].clip(0, max(0, day_number(max(free)) - first + 1))
                end = int(self._days[-1] + cases.nights[own].max())
                beds += [free.get(date_of(night), UNLIMITED) for night in range(first, end)]
        return beds

    def _costs(self) -> Floats:
        def column(name: str) -> Floats:
            return np.array([[getattr(case, name)] for case in self.cases], float)

        def dates(name: str) -> Floats:
            """NaN, which is neither before nor after any date, where a case has none."""
            return np.array([[day_number(date) if (date := getattr(case, name)) else np.nan] for case in self.cases])

        days, ready = self._days, np.nan_to_num(dates("ready"), nan=self._days[0])
        late = np.fmax(0, days - dates("due"))
        cost = column("wait_cost") * (days - ready) + column("late_cost") * late
        cost += self.horizon.prices.moved_day * (abs(days - dates("booked_date")) > 0)
        cost[(days < ready) | (abs(days - dates("pinned_date")) > 0) | (column("required") * late > 0)] = np.inf
        return np.hstack([cost, column("left_cost") * (1 - column("must_be_placed"))])

    def _eligible(self) -> Flags:
        """By the cases' rooms, and by whom the sessions are for."""
        in_room: dict[str, Flags] = defaultdict(lambda: np.zeros(self.waiting, bool))
        kept_for: dict[str, Flags] = defaultdict(lambda: np.zeros(self.waiting, bool))
        for at, session in enumerate(self.sessions):
            in_room[session.room][at] = True
            for name in session.kept_for or [""]:
                kept_for[name][at] = True
        eligible = np.ones((len(self.cases), self.waiting + 1), bool)
        for at, case in enumerate(self.cases):
            eligible[at, :-1] = kept_for[""] | kept_for[case.specialty or ""] | kept_for[case.surgeon or ""]
            if case.rooms is not None:
                eligible[at, :-1] &= np.any([in_room[name] for name in case.rooms], axis=0)
        return eligible


def _minutes(surgeon: SurgeonDays | None, date: str) -> int:
    minutes = surgeon.minutes_on(date) if surgeon else None
    return UNLIMITED if minutes is None else minutes


def _limited(problem: Problem, allowed: Flags) -> Problem:
    """The problem with these allowed sessions, and the options and costs that follow from them."""
    cases, cost, counts = problem.cases.copy(), problem.cost.copy(), allowed[:, :-1].sum(axis=1)
    cases.stop = counts.cumsum()
    cases.start = cases.stop - counts
    cost[~np.logical_or.reduceat(allowed, problem.first_session[:-1], axis=1)] = np.inf
    numbers = np.broadcast_to(np.arange(allowed.shape[1] - 1, dtype=np.int16), allowed[:, :-1].shape)
    options = np.ascontiguousarray(numbers[allowed[:, :-1]])
    return problem._replace(cases=cases, cost=cost, allowed=np.ascontiguousarray(allowed), options=options)
