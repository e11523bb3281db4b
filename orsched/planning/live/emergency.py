"""Where an emergency can start in time, whom that delays, and which routine rules are in its way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from orsched.model import Case, InputError, Plan, metrics
from orsched.model.check import newly_late
from orsched.model.timing import Timetable
from orsched.model.urgency import minutes_late, missed_pins, placings, urgent_cases, urgent_first, urgent_lateness
from orsched.model.words import listing
from orsched.planning.adjusting import Edit, find_case, plan_to_adjust, require_new_id, with_extra
from orsched.planning.live.forecast import caught_up
from orsched.planning.live.lifting import lifted, routine_rules
from orsched.planning.sentences import Expect, landing_text
from orsched.planning.work import Work

_MOST_OFFERS, _MOST_LIFTING, _MOST_NAMED = 4, 2, 4


@dataclass(frozen=True)
class Offer:
    """A place for the `case`. `work` is the day once the offer is taken, and everything else describes that.

    `lifts` names the routine rules that it lifts. `delays` has the minutes that each other case loses. `detail` names
    the worst effect first.
    """

    case: Case
    room: str
    start: int
    in_time: bool
    lifts: tuple[str, ...]
    delays: dict[str, int]
    sentence: str
    detail: str
    work: Work = field(repr=False)


def offers(work: Work, case: Case, expect: Expect | None = None) -> list[Offer]:
    """The best place in each of a few rooms, for a new case, or for one of the plan where it could start sooner.

    They are those that meet its latest start, or else the soonest. Then come any that do better by lifting a rule.
    """
    listed = _with_case(work, case)
    kept = _placed(work, listed, case.id)
    best = urgent_lateness(listed.day, plan_to_adjust(kept[0])) if kept else None
    found = [_offer(work, after, case, (), expect) for after in kept]
    found = [offer for offer in found if offer.in_time] or found
    if best is not None and not any(best):
        return found
    rules, lifting = list(routine_rules(listed, plan_to_adjust(work), case.id)), list[Offer]()
    for free in _placed(work, lifted(listed, rules), case.id)[:_MOST_LIFTING] if rules else ():
        plan = plan_to_adjust(free)
        needed = [rule for rule in rules if rule.binds(plan)]
        for after in _placed(work, lifted(listed, needed), case.id, plan.slot_by_id[case.id].room) if needed else ():
            if best is None or urgent_lateness(after.day, plan_to_adjust(after)) < best:
                lifting.append(_offer(work, after, case, [rule.text for rule in needed], expect))
    return [*found, *lifting]


def sooner_starts(work: Work) -> list[Offer]:
    """For each urgent case that is late, the best offer that starts it sooner, in another room or by lifting a rule."""
    if not (work.plan and work.plan_fits and work.day.under_way):
        return []
    day, plan, found = work.day, work.plan, []
    for case in (case for case in urgent_cases(day) if minutes_late(case, plan)):
        sooner = (offer for offer in offers(work, work.case_by_id[case.id]) if offer.start < plan.starts[case.id])
        ranked = [(urgent_lateness(day, plan_to_adjust(one.work)), len(one.lifts), one) for one in sooner]
        if ranked and (best := min(ranked, key=lambda entry: entry[:2]))[0] < urgent_lateness(day, plan):
            found.append(best[2])
    return found


def place_emergency(work: Work, offer: Offer) -> Edit:
    """The command that takes an offer. If the day has moved on so that it would now do anything else, it is refused."""
    is_new = offer.case.id not in work.day.case_by_id
    promise = offer.room, offer.start, offer.lifts, offer.delays
    for present in offers(work, offer.case):
        if (present.room, present.start, present.lifts, present.delays) == promise:
            verb, past = ("Add", "Added") if is_new else ("Move", "Moved")
            done = f"{past} case {offer.case.id} to {offer.room}, at {work.day.time_text(offer.start)}"
            lifts = f", and lifted {listing(offer.lifts)}" if offer.lifts else ""
            return Edit(present.work, f"{verb} case {offer.case.id}", done + lifts, work.result)
    raise InputError("The day has moved on since that place was offered, so nothing was changed. Choose again.")


def _with_case(work: Work, case: Case) -> Work:
    if work.case_by_id.get(case.id) == case and case.id in work.day.case_by_id:
        find_case(work.cases, case.id)
        return work
    require_new_id(work, case)
    return with_extra(work, case)


def _placed(before: Work, listed: Work, case_id: str, only_room: str | None = None) -> list[Work]:
    """`listed` with the case at its best place in each of the best few rooms, the best first."""
    day, old = listed.day, plan_to_adjust(before)
    case = day.case_by_id[case_id]

    def rank(plan: Plan) -> tuple[object, ...]:
        delay = sum(max(0, plan.starts[slot.id] - slot.start) for slot in old.slots)
        return urgent_lateness(day, plan), len(newly_late(day, plan, old)), metrics.cost(day, plan), delay

    plans = []
    due_sooner = (old.slot_by_id[one.id] for one in takewhile(lambda one: one is not case, urgent_cases(day)))
    alone, start = Timetable(day, due_sooner), old.starts.get(case_id, math.inf)
    rooms = (room.name for room in day.constraints.rooms[case_id] if only_room in (None, room.name))
    for room in (room for room in rooms if alone.first_fit(case, room) < start):
        trials = [plan for plan in placings(day, old, case, room) if not missed_pins(day, plan, old)]
        plans += [min(trials, key=rank)] if trials else []
    best = (caught_up(listed, urgent_first(day, plan)) for plan in sorted(plans, key=rank)[:_MOST_OFFERS])
    return [listed.with_plan(plan) for plan in sorted(best, key=rank)]


def _offer(before: Work, after: Work, case: Case, lifts: Sequence[str], expect: Expect | None) -> Offer:
    day, old, plan = after.day, plan_to_adjust(before), plan_to_adjust(after)
    slot = plan.slot_by_id[case.id]
    lost = {one.id: plan.starts[one.id] - one.start for one in old.slots if one.id != case.id}
    delays = {case_id: lost[case_id] for case_id in sorted(lost, key=lambda one: -lost[one]) if lost[case_id] > 0}
    named = listing((f"case {case_id} by {day.span_text(minutes)}" for case_id, minutes in delays.items()), _MOST_NAMED)
    missed = [fault.message for fault in newly_late(day, plan, old, before.day) if case.id not in fault.cases]
    detail = [*missed, *([f"Lifts {listing(lifts)}."] if lifts else []), f"Delays {named or 'nobody'}."]
    sentence = landing_text(before.day, old, day, plan, case.id, expect)
    in_time = not minutes_late(case, plan)
    return Offer(case, slot.room, slot.start, in_time, tuple(lifts), delays, sentence, " ".join(detail), after)
