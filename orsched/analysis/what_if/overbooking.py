"""Surgeons whose lists outlast the rooms' hours, however many rooms there are."""

from typing import NamedTuple

from orsched.model import Case, Day
from orsched.model.constraints import SURGEON, Demand, Pool


class Overbooking(NamedTuple):
    """The minutes for which a surgeon's cases need them, and those that they have before the rooms close."""

    surgeon: str
    needed: int
    available: int

    def text(self, day: Day) -> str:
        needed, available = day.span_text(self.needed), day.span_text(self.available)
        return f"{self.surgeon} is overbooked: the list needs {needed}, and there is time for {available}."


def overbooked_surgeons(day: Day) -> list[Overbooking]:
    """The most overbooked first."""
    found = (
        Overbooking(pool.name, _needed(day, pool, users), _available(day, pool, users))
        for pool, users in day.constraints.users.items()
        if pool.kind == SURGEON and all(day.constraints.rooms[case.id] for case, _ in users)
    )
    return sorted((one for one in found if one.needed > one.available), key=lambda one: one.available - one.needed)


def _needed(day: Day, pool: Pool, users: list[tuple[Case, Demand]]) -> int:
    """A surgeon who is kept to one room also waits through its turnovers, and each case's prep and wrap-up."""
    operating = sum(demand.end - demand.begin for _, demand in users)
    if not (own := day.lists.get(pool.name)) or not day.keeps_one_room(pool.name):
        return operating
    turnovers = sorted(map(day.turnover_after, own))[:-1]
    return max(operating, sum(case.duration for case in own) + sum(turnovers))


def _available(day: Day, pool: Pool, users: list[tuple[Case, Demand]]) -> int:
    """From arrival or opening until the last of their rooms closes, less absences, in each room they run at once."""
    rooms = [room for case, _ in users for room in day.constraints.rooms[case.id]]
    opens = max(day.surgeon(pool.name).arrival or 0, min((room.open for room in rooms), default=0))
    closes = max((room.close for room in rooms), default=0)
    ends = [*(time for time, _ in pool.levels[1:]), closes]
    return sum(
        units * max(0, min(end, closes) - max(start, opens))
        for (start, units), end in zip(pool.levels, ends, strict=True)
    )
