"""Seeded tiny days with any mix of rules, and their optimum by plain enumeration."""

import math
import random
from functools import cache

from orsched import Case, Day, Pin, Room, Surgeon

RULES = (
    "hours", "turnover", "own turnover", "surgeons", "teams", "one room", "eligibility", "earliest", "arrival",
    "positions", "pinned rooms", "pinned starts", "decimal weights", "odd weights", "overtime",
)  # fmt: skip


def tiny_day(seed, rules=None, most_cases=6):
    rng = random.Random(seed)
    density = rng.choice((0.2, 0.5, 0.8))
    rules = {rule for rule in RULES if rng.random() < density} if rules is None else set(rules)
    grid = rng.choice((1, 1, 5))

    def maybe(rule, value, chance=0.35):
        return value if rule in rules and rng.random() < chance else None

    rooms = [
        Room(
            f"R{at}",
            grid * (maybe("hours", rng.randint(0, 3), 1) or 0),
            grid * (maybe("hours", rng.randint(5, 14)) or 9),
        )
        for at in range(rng.randint(1, 3))
    ]
    names = [room.name for room in rooms]
    cases = [
        Case(
            f"C{at}",
            grid * rng.randint(1, 8),
            maybe("odd weights", rng.random() * math.pi)
            or rng.randint(0, 6) / (5 if "decimal weights" in rules else 1),
            surgeon=maybe("surgeons", rng.choice("AAB"), 0.85),
            rooms=maybe("eligibility", tuple(rng.sample(names, rng.randint(1, len(names))))),
            earliest=maybe("earliest", grid * rng.randint(0, 13)),
            position=maybe("positions", rng.choice(("first", "last"))),
            turnover=maybe("own turnover", grid * rng.randint(0, 5), 0.5),
            pin=Pin(
                maybe("pinned rooms", rng.choice(names), 0.2), maybe("pinned starts", grid * rng.randint(2, 14), 0.2)
            ),
        )
        for at in range(rng.randint(2, most_cases))
    ]
    surgeons = [
        Surgeon(
            name, maybe("teams", 2, 0.6) or 1, maybe("arrival", grid * rng.randint(0, 5)), maybe("one room", True, 0.6)
        )
        for name in "AB"
    ]
    objective = "overtime" if "overtime" in rules else "weighted"
    return Day(rooms, cases, surgeons, objective, grid * (maybe("turnover", rng.randint(1, 3), 1) or 0))


@cache
def optimum(day):
    """The least cost over every order and every choice of rooms; infinite if the rules cannot be kept."""
    best = math.inf

    def cost(placed):
        late = [(case, room, max(0, start + case.duration - room.close)) for case, room, start in placed]
        if day.objective == "weighted":
            return sum(case.weight * minutes for case, _, minutes in late)
        return sum(max((minutes for _, at, minutes in late if at == room), default=0) for room in day.rooms)

    def extend(placed, waiting):
        nonlocal best
        if cost(placed) >= best:
            return
        if not waiting:
            best = cost(placed)
        for case in waiting:
            for room in day.eligible_rooms(case):
                start = _start(day, placed, case, room)
                if start is not None:
                    extend([*placed, (case, room, start)], [other for other in waiting if other is not case])

    extend([], list(day.cases))
    return best


def _start(day, placed, case, room):
    """The first start that keeps every rule, if it is not before the latest start so far."""
    here = [(other, start) for other, at, start in placed if at == room]
    mates = [
        (at, start + other.duration) for other, at, start in placed if case.surgeon and other.surgeon == case.surgeon
    ]
    if case.pinned_room not in (None, room.name) or any(other.rank > case.rank for other, _ in here):
        return None
    if mates and day.keeps_one_room(case.surgeon) and mates[0][0] != room:
        return None
    ready = [start + other.duration + day.turnover_after(other) for other, start in here]
    start = max(room.open, day.release(case), case.pinned_start or 0, *ready)
    while mates and sum(end > start for _, end in mates) >= day.surgeon(case.surgeon).rooms_at_once:
        start += 1
    in_order = not placed or start >= placed[-1][2]
    return start if in_order and case.pinned_start in (None, start) else None
