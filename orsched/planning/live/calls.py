"""Who has yet to be told of a change, and noting who told them.

Each person knows the first published plan, then any revision since, and whatever they were last told of a case. A call
is due while one of those is not so. Publishing and downloading therefore clear none.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from orsched.intake.details import details_of
from orsched.model import Case, Day, Slot
from orsched.model.changes import shift_text
from orsched.model.words import cases_named, natural_key
from orsched.planning.adjusting import Edit
from orsched.planning.live.publication import is_news
from orsched.planning.parts import Told
from orsched.planning.work import Work

SURGEON, ANAESTHETIST, WARD, PATIENT = ROLES = ("surgeon", "anaesthetist", "ward", "patient")


class Item(NamedTuple):
    """One case of a call: where the person believes it to be, and where it is. None is off the day."""

    case: Case
    believed: Slot | None
    slot: Slot | None


class Call(NamedTuple):
    """`whom` is a name, which is empty where the list gives none. For a patient it is the id of the case."""

    role: str
    whom: str
    items: tuple[Item, ...]


def calls_due(work: Work) -> list[Call]:
    """The most pressing first. Nobody need be told of a case that has started."""
    if not (work.plan and work.publications) or work.facts.closed:
        return []
    last_told = {(one.case, one.role, one.whom): one for one in work.facts.told}
    found: dict[tuple[str, str], list[Item]] = {}
    for case in (case for case in work.case_by_id.values() if not case.actual):
        slot = work.plan.slot_by_id.get(case.id) if case.id in work.day.case_by_id else None
        for role, whom in _people(case):
            known = _known(work, case, last_told.get((case.id, role, whom)))
            if stale := [one for one in known if is_news(one, slot, by_time_alone=role == PATIENT)]:
                found.setdefault((role, whom), []).append(Item(case, stale[-1], slot))
    calls = (Call(role, whom, tuple(sorted(items, key=_soonest))) for (role, whom), items in found.items())
    return sorted(calls, key=lambda call: (_soonest(call.items[0]), ROLES.index(call.role), natural_key(call.whom)))


def tick_off(work: Work, call: Call, by: str, at: str) -> Edit:
    """The command that notes a call as it was shown. If a case has changed again since, another call is due."""
    revision = work.publications[-1].revision if work.publications else 0
    told = tuple(
        Told(case.id, call.role, call.whom, by, at, revision, *((slot.room, slot.start) if slot else ()))
        for case, _, slot in call.items
    )
    whom = "the patient" if call.role == PATIENT else person_text(work, call.role, call.whom)
    done = f"Told {whom} about {cases_named(item.case.id for item in call.items)}."
    return Edit(work.knowing(told=(*work.facts.told, *told)), f"Tick off the call to {whom}", done)


def person_text(work: Work, role: str, whom: str) -> str:
    if role == PATIENT:
        name = details_of(work.case_by_id[whom]).patient if whom in work.case_by_id else ""
        return name or f"the patient of case {whom}"
    if role == WARD and whom[:1].isdigit():
        return f"ward {whom}"
    return whom or {SURGEON: "the surgeons", ANAESTHETIST: "anaesthesia", WARD: "the wards"}[role]


def item_text(day: Day, item: Item) -> str:
    """'Case 7: now OR 2 at 10:15, not OR 1 at 09:30 (45 min later).'"""
    case, believed, slot = item
    was, now = (f"{one.room} at {day.time_text(one.start)}" if one else "" for one in (believed, slot))
    name = f"Case {case.id}" + (f" ({case.procedure})" if case.procedure else "")
    if believed is None or slot is None:
        return f"{name}: added, in {now}." if slot else f"{name}: cancelled. It was in {was}."
    shift = f" ({shift_text(day, slot.start - believed.start)})" if slot.start != believed.start else ""
    return f"{name}: now {now}, not {was}{shift}."


def _people(case: Case) -> Iterator[tuple[str, str]]:
    details = details_of(case)
    yield from ((SURGEON, name) for name in case.surgeons or ("",))
    yield from ((ANAESTHETIST, details.anaesthetist), (WARD, details.ward), (PATIENT, case.id))


def _known(work: Work, case: Case, told: Told | None) -> Sequence[Slot | None]:
    """The slots that the person may believe the case to have, the latest last."""
    issues = [issue for issue in work.publications if told is None or issue.revision > told.revision]
    published = [issue.plan.slot_by_id.get(case.id) for issue in issues]
    if told is None:
        return published
    start = told.start or 0
    return [Slot(case.id, told.room, start, start + case.duration) if told.room else None, *published]


def _soonest(item: Item) -> int:
    return min(slot.start for slot in (item.believed, item.slot) if slot)
