"""Where a case can go in a plan, and what each place costs."""

import math
from bisect import insort
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from orsched.model import Case, Day, Plan, Slot, metrics
from orsched.model.check import violations
from orsched.model.timing import timed
from orsched.planning.sentences import effect_text, place_text

# Added cost, added overtime, minutes that other cases lose, and the room's finish past closing. Less is better.
Rank = tuple[float, int, int, int]


@dataclass(frozen=True)
class Place:
    """`place` counts the room's cases that come before; `delayed` those of the whole plan that now start later."""

    room: str
    place: int
    start: int
    added_cost: float
    delayed: int
    sentence: str
    plan: Plan = field(repr=False)


def cheapest_places(
    day: Day, plan: Plan, case: Case, most: int = 5, rooms: Collection[str] | None = None
) -> list[Place]:
    """The best place in each of the `most` best rooms, for the one case of the day that the plan lacks.

    No other case starts earlier for it. So what a place adds in its own room, surgeons aside, is the least that it can
    add, and places are tried in that order until none can join the best.
    """
    names = [room.name for room in day.constraints.rooms[case.id] if rooms is None or room.name in rooms]
    hopes = sorted(
        (hope, at, name, place) for at, name in enumerate(names) for hope, place in _hopes(day, plan, case, name)
    )
    best: list[tuple[Rank, str, int, Plan]] = []
    for hope, _, room, place in hopes:
        if len(best) >= most and best[most - 1][0] <= hope:
            break
        rival = next((entry for entry in best if entry[1] == room), None)
        if rival and rival[0] <= hope:
            continue
        for rank, trial in ranked(day, plan, room, timings(day, plan, case, room, place, hold=True)):
            if (rival is None or rank < rival[0]) and not violations(day, trial):
                best = [entry for entry in best if entry is not rival]
                insort(best, (rank, room, place, trial), key=lambda entry: entry[0])
                break
    return [_described(day, plan, case, *entry) for entry in best[:most]]


def timings(day: Day, plan: Plan, case: Case, room: str, place: int, hold: bool = False) -> Iterator[Plan]:
    """The plan with the case at that place, once for each way to share its surgeon: in turn, last of all, first of all.

    With `hold`, no other case starts earlier than it does now.
    """
    lists, starts = plan.lists(without=case.id), dict(plan.starts)
    lists.setdefault(room, []).insert(place, case.id)
    starts.pop(case.id, None)
    turns: list[dict[str, float]] = [{}]
    if day.lists:
        turns += [{case.id: math.inf}, {case.id: -math.inf}] if case.surgeon else [{case.id: math.inf}]
    for turn in turns:
        yield timed(day, lists, starts | turn, starts if hold else None)


def ranked(day: Day, before: Plan, room: str, trials: Iterator[Plan]) -> list[tuple[Rank, Plan]]:
    """Best first, whether or not they are sound."""
    cost, overtime, starts = metrics.cost(day, before), metrics.overtime(day, before), before.starts

    def rank(trial: Plan) -> Rank:
        return (
            metrics.tidy(metrics.cost(day, trial) - cost),
            metrics.overtime(day, trial) - overtime,
            sum(max(0, slot.start - starts.get(slot.id, slot.start)) for slot in trial.slots),
            trial.by_room[room][-1].end - day.room_by_name[room].close,
        )

    return sorted(((rank(trial), trial) for trial in dict.fromkeys(trials)), key=lambda pair: pair[0])


def _hopes(day: Day, plan: Plan, case: Case, room: str) -> Iterator[tuple[Rank, int]]:
    """For each place that the room's own rules allow, a rank that it cannot beat."""
    slots, closing = plan.by_room.get(room, []), day.room_by_name[room].close
    cases = [day.case_by_id[slot.id] for slot in slots]
    old_overtime = max(0, slots[-1].end - closing) if slots else 0
    for place in range(len(slots) + 1):
        if (place and cases[place - 1].rank > case.rank) or (place < len(slots) and cases[place].rank < case.rank):
            continue
        ready = slots[place - 1].end + day.turnover_after(cases[place - 1]) if place else day.room_by_name[room].open
        start = max(ready, day.release(case), case.pinned_start or 0)
        delays = _delays(day, slots[place:], start + case.duration + day.turnover_after(case))
        pushed = list(zip(cases[place:], slots[place:], delays, strict=True))
        if case.pinned_start not in (None, start) or any(d and c.pinned_start is not None for c, _, d in pushed):
            continue
        finish = slots[-1].end + delays[-1] if delays else start + case.duration
        overtime = max(0, finish - closing) - old_overtime
        weighted = case.weight * max(0, start + case.duration - closing)
        weighted += sum(other.weight * min(delay, max(0, slot.end + delay - closing)) for other, slot, delay in pushed)
        cost = metrics.tidy(weighted) if day.objective == "weighted" else overtime
        yield (cost, overtime, sum(delays), finish - closing), place


def _delays(day: Day, slots: Sequence[Slot], ready: int) -> list[int]:
    delays = []
    for slot in slots:
        delays.append(max(0, ready - slot.start))
        ready = slot.end + delays[-1] + day.turnover_after(day.case_by_id[slot.id])
    return delays


def _described(day: Day, before: Plan, case: Case, rank: Rank, room: str, place: int, plan: Plan) -> Place:
    delayed = sum(plan.slot_by_id[slot.id].start > slot.start for slot in before.slots)
    sentence = f"{room}, {place_text(day, plan, case.id)}: {effect_text(day, rank[1], rank[0])}."
    return Place(room, place, plan.slot_by_id[case.id].start, rank[0], delayed, sentence, plan)
