"""Generated days: the paper's, and a realistic hospital's. The same arguments always give the same day."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field, replace

from orsched.generated.catalogue import SPECIALTIES, Specialty
from orsched.intake.overrides import CLOSES, OPENS, paper_closing_time
from orsched.model import Case, Day, Room, Surgeon
from orsched.model.fields import as_number, as_whole
from orsched.model.limits import MAX_CASES, MAX_DURATION, MAX_ROOMS, require_size
from orsched.model.setup import alike_rooms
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
class _Block:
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
) -> Day:
    """A day of specialties, procedures, surgeons and lognormal durations, booked list by list into uneven rooms.

    Args:
        cases: Exactly this many, with durations scaled to the load. By default, as many as fill the load.
        load: Cases and turnovers, as a share of the rooms' regular hours.
        rules: Unequal hours, rooms limited to some specialties, first and last cases, and earliest starts.
        tight_surgeons: Few surgeons with full days, many leading a team in several rooms at once.
        day_surgery: Short procedures only.
    """
    rooms = as_whole(rooms, "The number of rooms", 1, MAX_ROOMS)
    cases = None if cases is None else as_whole(cases, "The number of cases", 1, MAX_CASES)
    turnover = as_whole(turnover, "The turnover", 0, 240)
    rng = random.Random(seed)
    blocks = _blocks(rng, rooms, as_number(load, "The load", 0.1, 3), rules)
    _fill(rng, blocks, cases, turnover, 95 if day_surgery else math.inf)
    if cases:
        _scale_to_load(blocks, turnover)
    if rules:
        for block in blocks:
            _add_rules(rng, block)
    surgeons = _staff_with_teams(rng, blocks) if tight_surgeons else _staff_with_lists(rng, blocks)
    listed = [case for block in blocks for case in block.cases]
    require_size(len(listed), rooms)
    numbered = tuple(replace(case, id=str(number)) for number, case in enumerate(listed, 101))
    return _with_booked_starts(Day(tuple(block.room for block in blocks), numbered, surgeons, turnover=turnover))


def _blocks(rng: random.Random, rooms: int, load: float, rules: bool) -> list[_Block]:
    present = SPECIALTIES[: max(2, math.ceil(rooms / 2))]
    homes = sorted((present[at % len(present)] for at in range(rooms)), key=SPECIALTIES.index)
    blocks = []
    for at, (room, home) in enumerate(zip(alike_rooms(rooms, OPENS, CLOSES), homes, strict=True)):
        if rules:
            suite = tuple(other.name for other in present if other.suite == home.suite)
            takes_all = at % 3 == 0
            closes = CLOSES + {2: 120, 7: -180}.get(at % 8, 0)
            room = replace(room, close=closes, specialties=None if takes_all else suite)
        blocks.append(_Block(room, home, (room.close - room.open) * rng.lognormvariate(0, _BOOKING_SPREAD)))
    scale = load * sum(block.room.close - block.room.open for block in blocks) / sum(block.minutes for block in blocks)
    return [replace(block, minutes=block.minutes * scale) for block in blocks]


def _fill(rng: random.Random, blocks: list[_Block], cases: int | None, turnover: int, longest_median: float) -> None:
    """Add cases to the emptiest room, until there are enough cases or enough minutes."""
    minutes_left = sum(block.minutes + turnover for block in blocks)
    drawn = 0
    while drawn < cases if cases else minutes_left > turnover:
        block = min(blocks, key=lambda block: block.filled(turnover))
        procedure = rng.choice([item for item in block.specialty.procedures if item.median <= longest_median])
        duration = _booked_length(min(_LONGEST_DRAW, procedure.median * rng.lognormvariate(0, _DURATION_SPREAD)))
        block.cases.append(
            Case(
                "unnumbered",
                duration,
                procedure.weight,
                procedure=procedure.name,
                specialty=block.specialty.name,
                booked_room=block.room.name,
            )
        )
        minutes_left -= duration + turnover
        drawn += 1


def _booked_length(minutes: float) -> int:
    return min(MAX_DURATION, max(2, round(minutes / _STEP)) * _STEP)


def _scale_to_load(blocks: list[_Block], turnover: int) -> None:
    wanted = sum(block.minutes - turnover * (len(block.cases) - 1) for block in blocks if block.cases)
    scale = wanted / sum(case.duration for block in blocks for case in block.cases)
    for block in blocks:
        block.cases = [replace(case, duration=_booked_length(case.duration * scale)) for case in block.cases]


def _add_rules(rng: random.Random, block: _Block) -> None:
    """Now and then a child goes first, an infected case last, or a patient arrives late."""
    if len(block.cases) < 3:
        return
    if rng.random() < 0.25:
        block.cases[0] = replace(block.cases[0], position="first")
    if rng.random() < 0.15:
        block.cases[-1] = replace(block.cases[-1], position="last")
    if rng.random() < 0.25:
        block.cases[-2] = replace(block.cases[-2], earliest=block.room.open + rng.choice((60, 120)))


def _staff_with_lists(rng: random.Random, blocks: list[_Block]) -> tuple[Surgeon, ...]:
    """One surgeon for the room's day, or one for the morning and one for the afternoon."""
    hired: Counter[str] = Counter()
    for block in blocks:
        team = block.specialty.team
        overfull = sum(case.duration for case in block.cases) > 0.8 * (block.room.close - block.room.open)
        handover = len(block.cases) // 2 if overfull or rng.random() < 0.6 else 0
        for at, case in enumerate(block.cases):
            hired[team] += at in (0, handover)
            block.cases[at] = replace(case, surgeon=f"{team} {hired[team]}")
    return ()


def _staff_with_teams(rng: random.Random, blocks: list[_Block]) -> tuple[Surgeon, ...]:
    """Each surgeon covers up to four rooms of a specialty, with the smallest team that can end by closing."""
    surgeons = []
    for specialty in SPECIALTIES:
        waiting = [block for block in blocks if block.specialty is specialty and block.cases]
        number = 0
        while waiting:
            size, number = rng.choice((1, 2, 3, 4)), number + 1
            covered, waiting, name = waiting[:size], waiting[size:], f"{specialty.team} {number}"
            for block in covered:
                block.cases = [replace(case, surgeon=name) for case in block.cases]
            work = sum(case.duration for block in covered for case in block.cases)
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
