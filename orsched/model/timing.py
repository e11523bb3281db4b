"""From an order of cases and a room for each, to start times."""

from collections.abc import Iterable

from orsched.model.day import Case, Day
from orsched.model.plan import Plan, Slot


def earliest_plan(day: Day, order: Iterable[tuple[str, str]]) -> Plan:
    """Start each (case id, room) as soon as its room and surgeon are free of the cases listed before it.

    No case starts before its pinned start, but one may be pushed past it. `violations` reports that.
    """
    clock = Timekeeper(day)
    return Plan(tuple(clock.place(day.case_by_id[case_id], room) for case_id, room in order))


class Timekeeper:
    """When each room and surgeon is next free, as cases are placed one after another."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._room_ready = {room.name: room.open for room in day.rooms}
        self._team_free = {name: [0] * day.surgeon(name).rooms_at_once for name in day.lists}

    def start(self, case: Case, room: str) -> int:
        surgeon_free = min(self._team_free[case.surgeon]) if case.surgeon else 0
        return max(self._room_ready[room], surgeon_free, self._day.release(case), case.pinned_start or 0)

    def place(self, case: Case, room: str, not_before: int = 0) -> Slot:
        start = max(self.start(case, room), not_before)
        end = start + case.duration
        self._room_ready[room] = end + self._day.turnover_after(case)
        if case.surgeon:
            team = self._team_free[case.surgeon]
            team[team.index(max(free for free in team if free <= start))] = end
        return Slot(case.id, room, start, end)
