"""Tiny horizons with a random mix of rules, and their optimum by enumeration."""

import functools
import itertools
import math
import random

from orsched import Allocation, Horizon
from orsched.model.horizon.check import misplacement, violations
from orsched.model.horizon.usage import cost

RULES = (
    "turnover", "for", "overtime", "session cost", "halves", "minutes", "teams", "wards", "rooms", "ready", "required",
    "late", "booked", "pinned", "further room", "fractions",
)  # fmt: skip
DATES = ("2027-01-11", "2027-01-12", "2027-01-14")


def tiny_horizon(seed, cases=5, sessions=3):
    rng = random.Random(seed)
    share = rng.choice((0.2, 0.5, 0.9))
    rules = {rule for rule in RULES if rng.random() < share}

    def some(rule, chance=0.5, **fields):
        return fields if rule in rules and rng.random() < chance else {}

    def price(most):
        return round(rng.uniform(0, most), 3) if "fractions" in rules else rng.randint(0, most)

    slots = list(itertools.product(("OR 1", "OR 2"), DATES, (480, 780) if "halves" in rules else (480,)))
    return Horizon.from_dict(
        {
            **some("turnover", 1, turnover=rng.choice((7, 30))),
            "prices": some("further room", 1, further_room=price(60))
            | some("booked", 1, moved_day=price(50))
            | some("overtime", overtime=price(3)),
            "sessions": [
                {"room": room, "date": date, "open": opens, "close": opens + rng.choice((120, 180, 250))}
                | some("for", 0.4, **{"for": [rng.choice(("Eyes", "S1"))]})
                | some("overtime", 0.8, max_overtime=rng.choice((None, 30, 75)))
                | some("session cost", 0.9, cost=price(80))
                for room, date, opens in rng.sample(slots, sessions)
            ],
            "surgeons": [
                {"name": name}
                | some("minutes", 0.8, minutes={date: rng.choice((90, 150, 240)) for date in rng.sample(DATES, 2)})
                | some("teams", rooms_at_once=2)
                for name in ("S1", "S2")
            ],
            **some(
                "wards", 1, wards=[{"name": "W", "beds": {f"2027-01-{n}": rng.randint(0, 2) for n in (11, 13, 14)}}]
            ),
            "cases": [
                {"id": f"C{number}", "duration": rng.choice((30, 60, 90, 120, 145)), "wait_cost": price(9)}
                | {"surgeon": rng.choice(("S1", "S1", "S2", None)), "specialty": rng.choice(("Eyes", None))}
                | {"left_cost": price(300)}
                | some("wards", 0.7, ward="W", nights=rng.randint(0, 3))
                | some("rooms", 0.3, rooms=[rng.choice(("OR 1", "OR 2"))])
                | some("ready", 0.4, ready=rng.choice(("2027-01-04", DATES[1])))
                | some("required", 0.3, required=True)
                | some("late", due=rng.choice(DATES), late_cost=price(40))
                | some("booked", booked_date=rng.choice(DATES), booked_room="OR 1")
                | some("pinned", 0.1, pinned_date=rng.choice(DATES))
                for number in range(cases)
            ],
        }
    )


def optimum(horizon):
    """Infinite where no allocation keeps the rules."""
    choices = [
        [(case.id, None)] + [(case.id, at) for at, one in enumerate(horizon.sessions) if not misplacement(case, one)]
        for case in horizon.cases
    ]
    allocations = map(Allocation, itertools.product(*choices))
    return min((cost(horizon, one) for one in allocations if not violations(horizon, one)), default=math.inf)


@functools.cache
def solved(seed):
    horizon = tiny_horizon(seed)
    return horizon, optimum(horizon)
