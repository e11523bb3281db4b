import random
from dataclasses import replace

import pytest

from orsched import Case, Day, Pin, Room, Surgeon
from orsched.model.check import violations
from orsched.model.timing import earliest_plan


def _ruled_day(seed, cases=12, rooms=3):
    """A day with every kind of rule, and a plan that keeps them: the rules are fitted around a random plan."""
    pick = random.Random(seed)
    theatres = [Room(f"R{at}", pick.choice([0, 0, 20]), cases * pick.choice([45, 60]) // rooms) for at in range(rooms)]
    home = pick.choice(theatres).name
    placed = []
    for at in range(cases):
        surgeon = pick.choice([None, "solo", "solo", "team", "team", "team", "stays"])
        room = home if surgeon == "stays" else pick.choice(theatres).name
        case = Case(
            f"C{at}",
            pick.randint(10, 90),
            weight=pick.choice([0, 1, 2.5, 7]),
            surgeon=surgeon,
            rooms=pick.choice([None, None, (room, pick.choice(theatres).name)]),
            earliest=pick.choice([None, None, None, 70]),
            position=pick.choice([None] * 6 + ["first", "last"]),
            turnover=pick.choice([None, None, 25]),
            cv=pick.choice([None, None, 0, 0.8]),
        )
        placed.append((case, room))
    placed.sort(key=lambda pair: pair[0].rank)
    surgeons = Surgeon("solo", arrival=15), Surgeon("team", max(2, rooms - 2)), Surgeon("stays", one_room=True)
    day = Day(theatres, [case for case, _ in placed], surgeons, pick.choice(["weighted", "overtime"]), 10)
    plan = earliest_plan(day, [(case.id, room) for case, room in placed])
    pins = {slot.id: pick.choice([None] * 9 + [Pin(slot.room), Pin(start=slot.start)]) for slot in plan.slots}
    day = replace(day, cases=[replace(case, pin=pins[case.id]) for case in day.cases])
    assert not violations(day, plan)
    return day, plan


@pytest.fixture
def ruled_day():
    return _ruled_day
