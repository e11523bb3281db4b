"""A day under way as a simulation takes it: what has finished is settled, and what is running has partly run."""

import math
from collections import Counter, defaultdict
from statistics import NormalDist

import numpy as np

from orsched.kernels.risk.replay import Times, lognormal
from orsched.model import Case, Day, Plan, Slot
from orsched.model.actual import upper_tail
from orsched.model.constraints import RESOURCE, SURGEON, Pool
from orsched.model.remaining_day import RemainingDay, derived, remaining_day

_quantile = np.vectorize(NormalDist().inv_cdf, otypes=[float])
_upper_tail = np.vectorize(upper_tail, otypes=[float])
_RAREST = 1e-250


def still_open(day: Day, plan: Plan) -> tuple[RemainingDay, Plan]:
    """The cases that are running or to come, and their slots. The running ones are ordinary cases, begun in the past.

    Of two that are said to run in one room, the one that ends first is taken as settled.
    """
    running = [slot for slot in day.facts.values() if not _has_ended(day.case_by_id[slot.id])]
    last = {slot.room: slot for slot in sorted(running, key=lambda slot: slot.end)}
    drawn = {slot.id for slot in last.values()} | {case.id for case in day.to_come}
    cases = tuple(derived(case, actual=None) if case.id in drawn else case for case in day.cases)
    slots = Plan(tuple(slot for slot in plan.slots if slot.id in drawn))
    settled = derived(day, cases=cases, now=day.present)
    remaining, ready = remaining_day(settled, slots), settled.constraints.ready

    held = Counter[Pool]()
    begun = [_begun(day, slot, held) for slot in sorted(last.values(), key=lambda slot: -slot.end)]
    waiting = [
        derived(case, earliest=max(day.constraints.starts[case.id][0], ready[plan.slot_by_id[case.id].room]))
        for case in day.to_come
    ]
    opens = min([*(room.open for room in day.rooms), *(slot.start for slot in running)])
    rooms = tuple(
        derived(own, open=opens, close=one.close) for own, one in zip(day.rooms, remaining.rooms, strict=True)
    )
    surgeons = tuple(derived(one, arrival=None) for one in remaining.surgeons)
    return derived(remaining, rooms=rooms, surgeons=surgeons, cases=(*begun, *waiting)), slots


def durations_so_far(day: Day, case: Case, cv: float, normal: Times) -> Times:
    """A running case's whole duration in each run, given how long it has run or when the room expects it to end."""
    fact, actual = day.facts[case.id], case.actual
    elapsed, sigma = max(0, day.present - fact.start), math.sqrt(math.log1p(cv**2))
    if not elapsed or (actual and actual.expected_end == fact.end):
        left = fact.end - fact.start - elapsed
        return elapsed + lognormal(np.array([left]), np.array([cv]), normal[None])[0]
    longer = upper_tail(math.log(elapsed / case.duration) / sigma + sigma / 2) if sigma else 0
    if longer < _RAREST:
        return np.full_like(normal, fact.end - fact.start)
    scores = -_quantile((_upper_tail(normal) * longer).clip(1e-300, 1 - 1e-16))
    return lognormal(np.array([case.duration]), np.array([cv]), scores[None].astype(np.float32))[0]


def _has_ended(case: Case) -> bool:
    return case.actual is not None and case.actual.end is not None


def _begun(day: Day, slot: Slot, held: Counter[Pool]) -> Case:
    """It does not wait for what it already has, so of a pool that the facts have overdrawn it holds nothing."""
    case, names = day.case_by_id[slot.id], defaultdict[str, list[str]](list)
    for pool, begin, end in day.constraints.demands[case.id]:
        holding = slot.start + begin <= day.present < slot.start + end
        held[pool] += holding
        if slot.start + begin > day.present or (holding and held[pool] <= pool.capacity):
            names[pool.kind].append(pool.name)
    return derived(
        case,
        **dict.fromkeys(("actual", "surgeon", "rooms", "specialty", "position", "pin", "latest")),
        earliest=slot.start,
        duration=slot.end - slot.start,
        assistants=tuple(names[SURGEON]),
        needs=tuple(names[RESOURCE]),
        prep=case.prep if slot.start + case.prep > day.present else 0,
        wrap_up=case.wrap_up if names[SURGEON] else 0,
    )
