"""The days that the benchmarks run on. All are generated. The solver was tuned with `FIRST_SEED` in view."""

import random
from collections.abc import Callable
from dataclasses import replace

from orsched import Case, Day, Surgeon
from orsched.generated.days import hospital_day, paper_day
from orsched.model.setup import alike_rooms

FIRST_SEED = 9000
_ROOMS = (4, 8, 12, 24, 40, 6)


def days(name: str, count: int, first_seed: int = FIRST_SEED) -> list[Day]:
    """Their sizes go round a cycle of six. Every other day has the overtime objective, where the kind has both."""
    return [SETS[name](first_seed + number, number) for number in range(count)]


def _objective(day: Day, number: int) -> Day:
    return replace(day, objective=("weighted", "overtime")[(number + number // 6) % 2])


def _paper(seed: int, number: int) -> Day:
    return paper_day(*((20, 2), (30, 4), (40, 4), (50, 4), (60, 2), (60, 6))[number % 6], seed)


def _hospital(seed: int, number: int) -> Day:
    return _objective(hospital_day(_ROOMS[number % 6], seed=seed, load=1.02, tight_surgeons=number % 2 == 0), number)


def _theatre(seed: int, number: int) -> Day:
    return _objective(hospital_day((4, 6, 8, 12, 24, 12)[number % 6], seed=seed, load=0.97, resources=True), number)


def _scarce(seed: int, number: int) -> Day:
    """A theatre day that is overbooked, with a sixth fewer anaesthetists than rooms, and beds for half of them."""
    rooms = (6, 8, 12, 24, 18, 12)[number % 6]
    day = hospital_day(rooms, seed=seed, load=1.03, resources=True)
    anaesthetists, *equipment = day.resources
    resources = replace(anaesthetists, capacity=rooms - rooms // 6), *equipment
    cases = tuple(replace(case, latest=None) for case in day.cases)
    return _objective(replace(day, cases=cases, resources=resources, recovery_beds=round(0.55 * rooms)), number)


def _departments(seed: int, number: int) -> Day:
    """The shape of a large hospital's real days.

    Departments have a few rooms each and may borrow a neighbour's. Cases are long and booked in half hours, some
    surgeons have more than a day's work, and one pair of rooms takes many short cases that are alike.
    """
    rng, rooms = random.Random(seed), alike_rooms(24, 510, 1050)
    names, cases, surgeons = [room.name for room in rooms], list[Case](), list[Surgeon]()
    first = 0
    while first < len(names):
        size, short = (rng.randint(2, 5), False) if first else (2, True)
        own, first = names[first : first + size], first + size
        minutes = rng.uniform(0.85, 1.2) * 585 * len(own) - 150
        while minutes > 0:
            name, usual = f"S{len(surgeons) + 1}", rng.choice((30, 60) if short else (60, 90, 120, 150, 210, 300))
            lent = [] if short or rng.random() < 0.6 else [rng.choice(names[2:])]
            usable = tuple(dict.fromkeys(rng.sample(own, rng.randint((len(own) + 1) // 2, len(own))) + lent))
            durations = [
                max(30, 30 * round(usual * rng.lognormvariate(0, 0.3 * (not short)) / 30))
                for _ in range(rng.randint(1, 8 if short else 4))
            ]
            cases += [
                Case(f"{name}-{at}", duration, surgeon=name, rooms=usable) for at, duration in enumerate(durations)
            ]
            surgeons.append(Surgeon(name, 1 + (sum(durations) > 700)))
            minutes -= sum(durations) + 45 * len(durations)
    return _objective(Day(rooms, tuple(cases), tuple(surgeons), turnover=45), number)


def _open_shop(seed: int, number: int) -> Day:
    """Taillard's recipe: each surgeon has one case of 1 to 99 minutes in each room. They close at the most load."""
    rng, size = random.Random(seed), (5, 7, 10, 15, 20, 8)[number % 6]
    minutes = [[rng.randint(1, 99) for _ in range(size)] for _ in range(size)]
    rooms = alike_rooms(size, 0, max(map(sum, (*minutes, *zip(*minutes, strict=True)))))
    cases = (
        Case(f"{surgeon}-{room.name}", duration, surgeon=f"S{surgeon}", rooms=(room.name,))
        for surgeon, own in enumerate(minutes)
        for room, duration in zip(rooms, own, strict=True)
    )
    return Day(rooms, tuple(cases), objective="overtime")


SETS: dict[str, Callable[[int, int], Day]] = {
    "paper": _paper,
    "hospital": _hospital,
    "departments": _departments,
    "theatre": _theatre,
    "scarce": _scarce,
    "open-shop": _open_shop,
}
