"""Pieces of work to test with, none of which needs a solver."""

import random
from dataclasses import replace

from orsched import Absence, Block, Case, Day, InputError, Pin, Resource, Result, Room, Surgeon, solve
from orsched.generated.days import hospital_day
from orsched.model.booking import booked_plan
from orsched.model.setup import alike_rooms
from orsched.model.timing import earliest_plan
from orsched.planning.work import Work
from orsched.solvers import Settings
from orsched.solvers.paper import stripped
from tests.solvers.tiny import tiny_day


def planned(day, lists, bound=0):
    """Work whose plan runs each room's list, given as {"OR 1": "AB"}, with the rooms taking turns."""
    turns = sorted((place, room, case_id) for room, ids in lists.items() for place, case_id in enumerate(ids))
    plan = earliest_plan(day, [(case_id, room) for _, room, case_id in turns])
    return Work.of(day).with_result(Result(day, plan, bound))


def small_day(**changes):
    """Two rooms from 08:00 to 12:00, with 10 minutes of turnover. `changes` gives a case's id new fields."""
    cases = [Case("A", 120), Case("B", 100), Case("C", 60, weight=2), Case("D", 90)]
    return Day(alike_rooms(2, 480, 720), [replace(case, **changes.get(case.id, {})) for case in cases], turnover=10)


def small_work(bound=0, **changes):
    """OR 1 runs A 08:00-10:00, B 10:10-11:50 and C 12:00-13:00, which costs 2 x 60. OR 2 runs D 08:00-09:30."""
    return planned(small_day(**changes), {"OR 1": "ABC", "OR 2": "D"}, bound)


def both_plans():
    """The practical plan leaves the booking alone, 10 minutes over. The least-cost one moves B, and waits aside."""
    cases = [Case("A", 70, booked_room="OR 1", cv=0), Case("B", 60, booked_room="OR 1", cv=0)]
    day = Day(alike_rooms(2, 480, 600), cases, objective="overtime")
    kept, least = (planned(day, lists).result for lists in ({"OR 1": "AB"}, {"OR 1": "A", "OR 2": "B"}))
    return Work.of(day, settings=Settings(iterations=2)).with_result(replace(kept, aim="practical", least_cost=least))


def lists_of(plan):
    return {room: "".join(slot.id for slot in slots) for room, slots in plan.by_room.items()}


def random_work(seed):
    """A small day with every kind of rule. The rules are drawn round a random plan, which is therefore sound."""
    rng = random.Random(seed)
    rooms = [Room(f"R{at}", rng.choice([480, 510]), rng.choice([660, 720])) for at in range(rng.randint(2, 4))]
    cases = [
        Case(
            chr(65 + at),
            rng.randrange(20, 130, 5),
            rng.choice([0, 1, 2.5, 7]),
            rng.choice([None, "S1", "S2", "S3"]),
            earliest=rng.choice([None, None, None, 600]),
            turnover=rng.choice([None, None, 25]),
        )
        for at in range(rng.randint(4, 10))
    ]
    surgeons = [Surgeon("S1", 2), Surgeon("S2", arrival=540), Surgeon("S3", one_room=rng.random() < 0.4)]
    day = Day(rooms, cases, surgeons, rng.choice(["weighted", "overtime"]), rng.choice([0, 10]))
    order = [(case.id, "R0" if case.surgeon == "S3" else rng.choice(rooms).name) for case in cases]
    plan = earliest_plan(day, order)

    def ruled(case):
        slot = plan.slot_by_id[case.id]
        slots = plan.by_room[slot.room]
        position = "first" if slot is slots[0] else "last" if slot is slots[-1] else None
        rules = [{"position": position}, {"rooms": (slot.room, "R1")}, {"pin": Pin(slot.room)}]
        return replace(case, **rng.choice([{}, {}, {}, {"pin": Pin(start=slot.start)}, *rules]))

    day = replace(day, cases=[ruled(case) for case in cases])
    return Work.of(day).with_result(Result(day, plan))


def tiny_works(seed, how_many):
    """Tiny days with any mix of rules, each with a dispatch rule's plan."""
    rng = random.Random(seed)
    while how_many:
        day = tiny_day(rng.random(), most_cases=8)
        try:
            result = solve(day, rng.choice(["list-order", "longest-first"]), prove=False)
        except InputError:
            continue
        how_many -= 1
        yield Work.of(day).with_result(result)


def theatre_work():
    """OR 1 runs A 08:00-11:00, with the C-arm. In OR 2, B has it from 11:15, and C follows the block at 13:00."""
    rooms = [
        Room("OR 1", 480, 960, blocks=[Block(480, 780, ("Bones",))]),
        Room("OR 2", 480, 960, blocks=[Block(750, 780)]),
    ]
    cases = [
        Case("A", 180, surgeon="S", specialty="Bones", needs=["C-arm"], prep=20, wrap_up=10, recovery=120),
        Case("B", 60, surgeon="T", assistants=["S"], needs=["C-arm"], recovery=30, latest=720),
        Case("C", 45, surgeon="T"),
    ]
    surgeons = [Surgeon("S", away=[Absence(840)])]
    day = Day(rooms, cases, surgeons, turnover=10, resources=[Resource("C-arm", turnover=15)], recovery_beds=2)
    return planned(day, {"OR 1": "A", "OR 2": "BC"})


def paper_work():
    """The paper's algorithm has put both of a surgeon's cases at 08:00, which its model takes for the best plan."""
    day = Day(alike_rooms(2, 480, 600), [Case("A", 120, surgeon="S"), Case("B", 120, surgeon="S")])
    model = planned(stripped(day), {"OR 1": "A", "OR 2": "B"})
    return Work.of(day, settings=Settings("paper")).with_result(replace(model.result, method="paper"))


def hospital_work(rooms, **options):
    """A generated hospital day, planned as it is booked."""
    day = replace(hospital_day(rooms, seed=1, load=1.04, **options), date="2027-01-12")
    return Work.of(day, "Generated").with_result(Result(day, booked_plan(day).plan))


MARKUP = "<b>Bold</b> **repair** $x$ &amp; %{y}"


def markup_work():
    """Text that pages, charts and spreadsheets would take for markup or formulas, and names in several scripts."""
    rooms = [Room("<i>OR</i>/1", 480, 720), Room("手術室 2", 480, 720)]
    cases = [
        Case("=1+1", 260, procedure=MARKUP, surgeon="[A](b) :red[C]", extra=(("=Ward", "-2+3"), ("Note", "<r>&</r>"))),
        Case("@B", 90, procedure="استئصال المرارة", surgeon="+Plus", extra=(("=Ward", "http://example.invalid"),)),
        Case("007", 90, procedure='การผ่าตัด, "ด่วน"', surgeon="'=quoted"),
    ]
    day = Day(rooms, cases, turnover=10)
    return titled(planned(day, {rooms[0].name: ["=1+1"], rooms[1].name: ["@B", "007"]}), "<s>list</s>.csv")


def titled(work, title):
    return replace(work, listing=replace(work.listing, title=title))
