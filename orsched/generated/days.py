"""Generated days: the paper's, and a realistic hospital's. The same arguments always give the same day."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field, replace

from orsched.generated.catalogue import SPECIALTIES, Procedure, Specialty
from orsched.generated.shared import with_deadlines, with_shared_rules
from orsched.intake.assembly import paper_closing_time
from orsched.model import Case, Day, Room, Surgeon
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_CASES, MAX_DURATION, MAX_ROOMS, require_size
from orsched.model.setup import CLOSES, OPENS, alike_rooms
from orsched.model.timing import earliest_plan

_STEP = 5  # cases are booked in steps of five minutes
_DURATION_SPREAD = 0.25
_BOOKING_SPREAD = 0.18  # how unevenly the booking fills the rooms
_LONGEST_DRAW = 360


def paper_day(cases: int = 30, rooms: int = 4, seed: int = 0) -> Day:
    """Whole durations from 1 to 20 and weights from 1 to 10, drawn uniformly."""
    cases = as_whole(cases, "The number of cases", 1, MAX_CASES)
    rng = random.Random(seed)
    drawn = tuple(Case(str(number), rng.randint(1, 20), rng.randint(1, 10)) for number in range(1, cases + 1))
    return Day(alike_rooms(rooms, 0, paper_closing_time(drawn)), drawn, plain_units=True)


@dataclass
class _Session:
    """One room's booked day. `minutes` is how much the booking means to put in it."""

    room: Room
    specialty: Specialty
    minutes: float
    cases: list[Case] = field(default_factory=list)

    def filled(self, turnover: int) -> float:
        return sum(case.duration + turnover for case in self.cases) / (self.minutes + turnover)


def hospital_day(
    rooms: int = 12,
    cases: int | None = None,
    seed: int = 0,
    *,
    load: float = 1.0,
    turnover: int = 30,
    rules: bool = True,
    tight_surgeons: bool = False,
    day_surgery: bool = False,
    resources: bool = False,
) -> Day:
    """A day of specialties, procedures, surgeons and lognormal durations, booked list by list into uneven rooms.

    Args:
        cases: Exactly this many, with durations scaled to the load. By default, as many as fill the load.
        load: Cases and turnovers, as a share of the rooms' regular hours.
        rules: Unequal hours, rooms limited to some specialties, first and last cases, and earliest starts.
        tight_surgeons: Few surgeons with full days, many leading a team in several rooms at once.
        day_surgery: Short procedures only.
        resources: Anaesthetists, equipment, recovery beds, assistants, prep and wrap-up, blocks, absences and urgent
            cases. The booking keeps them all, so the day always has a plan.
    """
    rooms = as_whole(rooms, "The number of rooms", 1, MAX_ROOMS)
    cases = None if cases is None else as_whole(cases, "The number of cases", 1, MAX_CASES)
    turnover = as_whole(turnover, "The turnover", 0, 240)
    rng = random.Random(seed)
    sessions = _sessions(rng, rooms, as_number(load, "The load", 0.1, 3), rules)
    _fill(rng, sessions, cases, turnover, 95 if day_surgery else math.inf)
    if cases:
        _scale_to_load(sessions, turnover)
    if rules:
        for session in sessions:
            _add_rules(rng, session)
    surgeons = _staff_with_teams(rng, sessions) if tight_surgeons else _staff_with_lists(rng, sessions)
    listed = [case for session in sessions for case in session.cases]
    require_size(len(listed), rooms)
    numbered = tuple(replace(case, id=str(number)) for number, case in enumerate(listed, 101))
    day = Day(tuple(session.room for session in sessions), numbered, surgeons, turnover=turnover)
    if resources:
        return with_deadlines(rng, _with_booked_starts(with_shared_rules(rng, day)))
    return _with_booked_starts(day)


def _sessions(rng: random.Random, rooms: int, load: float, rules: bool) -> list[_Session]:
    present = SPECIALTIES[: max(2, math.ceil(rooms / 2))]
    homes = sorted((present[at % len(present)] for at in range(rooms)), key=SPECIALTIES.index)
    sessions = []
    for at, (room, home) in enumerate(zip(alike_rooms(rooms, OPENS, CLOSES), homes, strict=True)):
        if rules:
            suite = tuple(other.name for other in present if other.suite == home.suite)
            takes_all = at % 3 == 0
            closes = CLOSES + {2: 120, 7: -180}.get(at % 8, 0)
            room = replace(room, close=closes, specialties=None if takes_all else suite)
        sessions.append(_Session(room, home, (room.close - room.open) * rng.lognormvariate(0, _BOOKING_SPREAD)))
    scale = (
        load
        * sum(session.room.close - session.room.open for session in sessions)
        / sum(session.minutes for session in sessions)
    )
    return [replace(session, minutes=session.minutes * scale) for session in sessions]


def _fill(
    rng: random.Random, sessions: list[_Session], cases: int | None, turnover: int, longest_median: float
) -> None:
    """Add cases to the emptiest room, until there are enough cases or enough minutes."""
    minutes_left = sum(session.minutes + turnover for session in sessions)
    drawn = 0
    while drawn < cases if cases else minutes_left > turnover:
        session = min(sessions, key=lambda session: session.filled(turnover))
        procedure = rng.choice([item for item in session.specialty.procedures if item.median <= longest_median])
        duration = drawn_duration(rng, procedure)
        session.cases.append(
            Case(
                "unnumbered",
                duration,
                procedure.weight,
                procedure=procedure.name,
                specialty=session.specialty.name,
                booked_room=session.room.name,
            )
        )
        minutes_left -= duration + turnover
        drawn += 1


def drawn_duration(rng: random.Random, procedure: Procedure) -> int:
    return _booked_length(min(_LONGEST_DRAW, procedure.median * rng.lognormvariate(0, _DURATION_SPREAD)))


def _booked_length(minutes: float) -> int:
    return min(MAX_DURATION, max(2, round(minutes / _STEP)) * _STEP)


def _scale_to_load(sessions: list[_Session], turnover: int) -> None:
    wanted = sum(session.minutes - turnover * (len(session.cases) - 1) for session in sessions if session.cases)
    scale = wanted / sum(case.duration for session in sessions for case in session.cases)
    for session in sessions:
        session.cases = [replace(case, duration=_booked_length(case.duration * scale)) for case in session.cases]


def _add_rules(rng: random.Random, session: _Session) -> None:
    """Now and then a child goes first, an infected case last, or a patient arrives late."""
    if len(session.cases) < 3:
        return
    if rng.random() < 0.25:
        session.cases[0] = replace(session.cases[0], position="first")
    if rng.random() < 0.15:
        session.cases[-1] = replace(session.cases[-1], position="last")
    if rng.random() < 0.25:
        session.cases[-2] = replace(session.cases[-2], earliest=session.room.open + rng.choice((60, 120)))


def _staff_with_lists(rng: random.Random, sessions: list[_Session]) -> tuple[Surgeon, ...]:
    """One surgeon for the room's day, or one for the morning and one for the afternoon."""
    hired: Counter[str] = Counter()
    for session in sessions:
        team = session.specialty.team
        overfull = sum(case.duration for case in session.cases) > 0.8 * (session.room.close - session.room.open)
        handover = len(session.cases) // 2 if overfull or rng.random() < 0.6 else 0
        for at, case in enumerate(session.cases):
            hired[team] += at in (0, handover)
            session.cases[at] = replace(case, surgeon=f"{team} {hired[team]}")
    return ()


def _staff_with_teams(rng: random.Random, sessions: list[_Session]) -> tuple[Surgeon, ...]:
    """Each surgeon covers up to four rooms of a specialty, with the smallest team that can end by closing."""
    surgeons = []
    for specialty in SPECIALTIES:
        waiting = [session for session in sessions if session.specialty is specialty and session.cases]
        number = 0
        while waiting:
            size, number = rng.choice((1, 2, 3, 4)), number + 1
            covered, waiting, name = waiting[:size], waiting[size:], f"{specialty.team} {number}"
            for session in covered:
                session.cases = [replace(case, surgeon=name) for case in session.cases]
            work = sum(case.duration for session in covered for case in session.cases)
            at_once = min(len(covered), math.ceil(work / (CLOSES - OPENS)))
            surgeons += [Surgeon(name, at_once)] if at_once > 1 else []
    return tuple(surgeons)


def _with_booked_starts(day: Day) -> Day:
    """Time each room's list in its order, taking the rooms in turn so that teams are shared fairly."""
    booked: Counter[str] = Counter()
    turns = []
    for case in day.cases:
        room = str(case.booked_room)
        turns.append((booked[room], case.id, room))
        booked[room] += case.duration + day.turnover
    slots = earliest_plan(day, ((case_id, room) for _, case_id, room in sorted(turns))).slot_by_id
    return replace(day, cases=tuple(replace(case, booked_start=slots[case.id].start) for case in day.cases))
