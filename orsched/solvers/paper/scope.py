"""Which days the paper's model covers: alike rooms, turnover, and no other rule that could bind."""

from collections.abc import Iterator
from dataclasses import replace

from orsched.model import Case, Day, InputError, Surgeon
from orsched.model.constraints import BEDS, PATIENT, SURGEON, barred_blocks
from orsched.model.facilities import usual_room
from orsched.model.words import listing

_NAMED = 3


def obstacles(day: Day) -> list[str]:
    """Each kind of rule in the day that `paper` and `ga` cannot honour, as a phrase: 'pins (case 4)'."""
    return [f"{rule} ({_named(names, noun)})" for rule, noun, names in _rules(day) if names]


def stripped(day: Day) -> Day:
    """The day without its `obstacles`. Every room gets the commonest hours; cases keep their labels."""
    if not obstacles(day):
        return day
    opens, closes = usual_room(day.rooms).hours
    freed = {"rooms": None, "earliest": None, "latest": None, "position": None, "pin": None, "needs": ()}
    freed |= {"actual": None, "patient": None}
    return replace(
        day,
        rooms=tuple(replace(room, open=opens, close=closes, specialties=None, blocks=()) for room in day.rooms),
        cases=tuple(replace(case, **freed) for case in day.cases),  # type: ignore[arg-type]
        surgeons=tuple(Surgeon(pool.name, len(day.rooms)) for pool in day.constraints.pools if pool.kind == SURGEON),
        one_room=False,
        resources=(),
        recovery_beds=None,
        now=None,
    )


def require_in_scope(day: Day, method: str) -> None:
    if found := obstacles(day):
        raise InputError(
            f"Method {method} plans alike rooms with turnover, and cannot honour {'; '.join(found)}. "
            "Use method memetic, which honours every rule, or take these rules off."
        )


def _rules(day: Day) -> Iterator[tuple[str, str, list[str]]]:
    """Each rule, what it applies to, and the names of those for whom it could bind."""
    rooms, first_open = len(day.rooms), min(room.open for room in day.rooms)
    opens, closes = usual_room(day.rooms).hours
    shared = [name for name, cases in day.lists.items() if min(len(cases), rooms) > 1]

    def is_pinned(case: Case) -> bool:
        return case.pinned_start is not None or (case.pinned_room is not None and rooms > 1)

    yield (
        "rooms with different hours",
        "",
        [room.name for room in day.rooms if room.close - room.open != closes - opens],
    )
    users = day.constraints.users
    surgeons = [pool for pool in users if pool.kind == SURGEON]
    busy = [surgeon.name for surgeon in surgeons if surgeon.capacity < min(len(users[surgeon]), rooms)]
    yield "surgeons with several cases", "", busy
    yield "surgeons' absences", "", [surgeon.name for surgeon in surgeons if surgeon.away]
    scarce = [pool for pool, cases in users.items() if cases and (pool.away or pool.capacity < len(cases))]
    yield "shared resources", "", [pool.name for pool in scarce if pool.kind not in (SURGEON, BEDS, PATIENT)]
    yield "assistants", "case", [case.id for case in day.cases if set(case.assistants) & set(busy)]
    yield "recovery beds", "case", [case.id for pool in scarce if pool.kind == BEDS for case, _ in users[pool]]
    yield "patients with several cases", "case", [case.id for cases in day.patients for case in cases]
    yield "rooms' blocks", "", [room.name for room in day.rooms if any(barred_blocks(c, room) for c in day.cases)]
    yield "latest starts", "case", [case.id for case in day.cases if case.latest is not None]
    yield "lists kept in one room", "", [name for name in shared if day.keeps_one_room(name)]
    yield "room eligibility", "case", [case.id for case in day.cases if len(day.eligible_rooms(case)) < rooms]
    yield "surgeons' arrival times", "", [s.name for s in surgeons if (day.surgeon(s.name).arrival or 0) > first_open]
    yield "earliest starts", "case", [case.id for case in day.cases if (case.earliest or 0) > first_open]
    if len({case.rank for case in day.cases}) > 1:
        yield "first and last positions", "case", [case.id for case in day.cases if case.position]
    yield "a day under way", "", [f"from {day.time_text(day.present)}"] * day.under_way
    yield "pins", "case", [case.id for case in day.cases if is_pinned(case)]


def _named(names: list[str], noun: str) -> str:
    plural = "s" if noun and len(names) > 1 else ""
    return f"{noun}{plural} {listing(names, _NAMED)}".lstrip()
