"""Urgent cases on a day under way. A case is urgent if it has a latest start, and routine otherwise.

Routine cases give way to an urgent one that would be late. Of two urgent cases, the one that is due first goes first.
"""

import math
from collections.abc import Iterator
from itertools import takewhile

from orsched.model.case import Case
from orsched.model.check import violations
from orsched.model.day import Day
from orsched.model.plan import Plan
from orsched.model.timing import Timetable, timed

_FIRST_TURN = -1_000_000  # before any start


def urgent_cases(day: Day) -> list[Case]:
    """The urgent cases that have yet to start, in the order in which they are due."""
    return sorted((case for case in day.to_come if case.latest is not None), key=lambda case: case.latest or 0)


def minutes_late(case: Case, plan: Plan) -> int:
    return 0 if case.latest is None else max(0, plan.starts[case.id] - case.latest)


def urgent_lateness(day: Day, plan: Plan) -> tuple[int, ...]:
    """The minutes late of each of the `urgent_cases`. Of two plans, the one with the lesser tuple is better."""
    return tuple(minutes_late(case, plan) for case in urgent_cases(day))


def urgent_first(day: Day, plan: Plan) -> Plan:
    """Each urgent case that is late goes ahead in its room and for its surgeon and equipment, as far as that helps.

    No case changes room, and no pin that the plan keeps is missed for it. The plan must be sound.
    """
    for case in urgent_cases(day) if day.under_way else ():
        slot = plan.slot_by_id[case.id]
        if minutes_late(case, plan) and Timetable(day).first_fit(case, slot.room) < slot.start:
            trials = [trial for trial in placings(day, plan, case, slot.room) if not missed_pins(day, trial, plan)]
            best = min(reversed(trials), key=lambda trial: urgent_lateness(day, trial), default=plan)
            plan = best if urgent_lateness(day, best) < urgent_lateness(day, plan) else plan
    return plan


def placings(day: Day, plan: Plan, case: Case, room: str) -> Iterator[Plan]:
    """Sound plans with the urgent case at each place in the room that is worth trying. `plan` may lack the case.

    It has its pools before all but the cases that are due sooner. Those either keep their places, or go first in their
    rooms so that it can follow sooner. No routine case starts earlier.
    """
    moving = [one.id for one in day.constraints.chain(case)]
    others = Plan(tuple(slot for slot in plan.slots if slot.id not in moving and slot.id not in day.facts))
    sooner = [one.id for one in takewhile(lambda one: one.id != case.id, urgent_cases(day)) if one.id not in moving]

    def hurried(case_id: str) -> tuple[int, int]:
        return day.case_by_id[case_id].rank, sooner.index(case_id) if case_id in sooner else len(sooner)

    ahead = {name: sorted(ids, key=hurried) for name, ids in others.lists().items()}
    routine_starts = {case_id: start for case_id, start in others.starts.items() if case_id not in sooner}
    for lists, floors in [(others.lists(), others.starts), (ahead, routine_starts)][: 1 + bool(sooner)]:
        own, soonest = lists.get(room, []), math.inf
        for place, before in enumerate([None, *map(day.case_by_id.get, own)]):
            gives_way = before and before.latest is None and before.pinned_start is None and before.rank
            if before and gives_way and others.slot_by_id[before.id].end > max(soonest, case.latest or 0):
                continue
            order, turns = lists | {room: [*own[:place], *moving, *own[place:]]}, dict[str, float](others.starts)
            for turn, case_id in reversed(list(enumerate([*sooner, case.id], _FIRST_TURN))):
                ids = next(ids for ids in order.values() if case_id in ids)
                turns |= dict.fromkeys(ids[: ids.index(case_id) + 1], turn)
            if not violations(day, trial := timed(day, order, turns, floors)):
                soonest = min(soonest, trial.starts[case.id])
                yield trial


def missed_pins(day: Day, plan: Plan, before: Plan) -> list[str]:
    """The ids of the routine cases that keep their pinned starts `before`, and not in the `plan`."""
    pinned = (case for case in day.to_come if case.pinned_start is not None and case.latest is None)
    return [case.id for case in pinned if before.starts.get(case.id) == case.pinned_start != plan.starts[case.id]]
