"""Start times for given room lists, which is all that an edit by hand needs."""

import heapq
from collections.abc import Mapping, Sequence

from orsched.model import Case, Day, Plan, Slot

Lists = Mapping[str, Sequence[str]]


def room_lists(plan: Plan, without: str | None = None) -> dict[str, list[str]]:
    return {room: [slot.id for slot in slots if slot.id != without] for room, slots in plan.by_room.items()}


def start_times(plan: Plan) -> dict[str, int]:
    return {slot.id: slot.start for slot in plan.slots}


def retime(day: Day, lists: Lists, turns: Mapping[str, float], not_before: Mapping[str, int] | None = None) -> Plan:
    """Start every case as early as its room's order and its surgeon allow.

    Where two rooms want one surgeon, the case with the lower turn has the surgeon first; a case with no turn queues
    when its room is ready. Pinned starts hold their surgeon from the outset. One that the cases before it in the room
    push later is left so, for the rule check to report.
    """
    diary, floors = _Diary(day), not_before or {}
    for case_id in (case_id for ids in lists.values() for case_id in ids):
        if (case := day.case_by_id[case_id]).pinned_start is not None:
            diary.book(case, case.pinned_start)
    queue: list[tuple[float, str, int, int]] = []

    def enqueue(room: str, place: int, ready: int) -> None:
        if place < len(lists[room]):
            case = day.case_by_id[lists[room][place]]
            ready = max(ready, day.release(case), case.pinned_start or 0, floors.get(case.id, 0))
            heapq.heappush(queue, (turns.get(case.id, ready), room, place, ready))

    for room in lists:
        enqueue(room, 0, day.room_by_name[room].open)
    slots = []
    while queue:
        _, room, place, start = heapq.heappop(queue)
        case = day.case_by_id[lists[room][place]]
        if case.pinned_start is None:
            start = diary.first_free(case, start)
            diary.book(case, start)
        slots.append(Slot(case.id, room, start, start + case.duration))
        enqueue(room, place + 1, start + case.duration + day.turnover_after(case))
    return Plan(tuple(slots))


class _Diary:
    """When each surgeon is operating."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._busy: dict[str, list[tuple[int, int]]] = {}

    def book(self, case: Case, start: int) -> None:
        if case.surgeon:
            self._busy.setdefault(case.surgeon, []).append((start, start + case.duration))

    def first_free(self, case: Case, ready: int) -> int:
        busy = [span for span in self._busy.get(case.surgeon or "", ()) if span[1] > ready]
        if not case.surgeon or len(busy) < (at_once := self._day.surgeon(case.surgeon).rooms_at_once):
            return ready

        def fits(start: int) -> bool:
            # The number of running cases only rises when one begins.
            moments = [start, *(begin for begin, _ in busy if start < begin < start + case.duration)]
            return all(sum(begin <= moment < end for begin, end in busy) < at_once for moment in moments)

        return next(filter(fits, [ready, *sorted(end for _, end in busy)]))
