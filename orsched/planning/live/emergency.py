"""Where an emergency can start in time, and whom that delays."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from orsched.model import Case, Day, InputError, Plan, metrics
from orsched.model.check import newly_late, violations
from orsched.model.words import listing
from orsched.planning.adjusting import Edit, adjusted, plan_to_adjust, require_new_id, with_extra
from orsched.planning.places import cheapest_places, open_places, timings
from orsched.planning.sentences import Expect, landing_text
from orsched.planning.work import Work

_MOST_OFFERS, _MOST_NAMED = 4, 4


@dataclass(frozen=True)
class Offer:
    """`delays` has the minutes that each other case loses. `detail` names them, and any rule that then gives way."""

    room: str
    start: int
    in_time: bool
    delays: dict[str, int]
    sentence: str
    detail: str
    plan: Plan = field(repr=False)


def offers(work: Work, case: Case, expect: Expect | None = None) -> list[Offer]:
    """The places that meet its latest start, best first. If none does, the earliest starts that are possible."""
    plan, day = plan_to_adjust(work), with_extra(work, case).day
    case = day.case_by_id[case.id]
    plans = [place.plan for place in cheapest_places(day, plan, case, _MOST_OFFERS)] or _soonest(day, plan, case)
    found = [_offer(work.day, plan, day, trial, case, expect) for trial in plans]
    return [offer for offer in found if offer.in_time] or found


def add_emergency(work: Work, case: Case, room: str) -> Edit:
    """At the place that `offers` has in that room."""
    require_new_id(work, case)
    offer = next((offer for offer in offers(work, case) if offer.room == room), None)
    if offer is None:
        raise InputError(f"{room} no longer has a place for case {case.id}. Choose again.")
    done = f"Added case {case.id} in {room}, at {work.day.time_text(offer.start)}"
    return adjusted(work, with_extra(work, case), offer.plan, f"Add case {case.id}", done, may_be_late=True)


def _soonest(day: Day, plan: Plan, case: Case) -> list[Plan]:
    """Next in each room, whoever must then wait."""

    def rank(trial: Plan) -> tuple[float, ...]:
        start = trial.starts[case.id]
        return max(start, case.latest or 0), len(newly_late(day, trial, plan)), metrics.cost(day, trial), start

    def best_of_each_room() -> Iterator[Plan]:
        for room, places in open_places(day, plan, case).items():
            if sound := [trial for trial in timings(day, plan, case, room, places[0]) if not violations(day, trial)]:
                yield min(sound, key=rank)

    return sorted(best_of_each_room(), key=rank)[:_MOST_OFFERS]


def _offer(before_day: Day, before: Plan, day: Day, plan: Plan, case: Case, expect: Expect | None) -> Offer:
    slot = plan.slot_by_id[case.id]
    delays = {one.id: plan.starts[one.id] - one.start for one in before.slots if plan.starts[one.id] > one.start}
    named = listing((f"case {case_id} by {day.span_text(lost)}" for case_id, lost in delays.items()), _MOST_NAMED)
    others = [fault.message for fault in newly_late(day, plan, before) if case.id not in fault.cases]
    return Offer(
        slot.room,
        slot.start,
        case.latest is None or slot.start <= case.latest,
        delays,
        landing_text(before_day, before, day, plan, case.id, expect),
        " ".join([f"Delays {named or 'nobody'}.", *others]),
        plan,
    )
