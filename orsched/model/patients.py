"""Which cases are one patient's, their order, and which of them are booked back to back."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from orsched.model.case import Case
from orsched.model.words import cases_named, listing, loosely

LONGEST_PAUSE = 45  # minutes between two cases that are still back to back


def by_patient(cases: Sequence[Case]) -> list[list[Case]]:
    """The cases of each patient who has several: those that have started, then by booked start, then as listed."""
    found: dict[str, list[Case]] = {}
    for case in cases:
        if case.patient:
            found.setdefault(case.patient, []).append(case)
    return [sorted(own, key=_turn) for own in found.values() if len(own) > 1]


def back_to_back(cases: Sequence[Case]) -> dict[str, str]:
    """For each case that is booked straight after its patient's case before, in one room, the id of that case."""
    pairs = {(one.id, two.id) for own in by_patient(cases) for one, two in pairwise(own)}
    rooms: dict[str, list[Case]] = {}
    for case in sorted(cases, key=_booked_turn) if pairs else ():
        if case.booked_room:
            rooms.setdefault(loosely(case.booked_room), []).append(case)
    return {
        two.id: one.id
        for booked in rooms.values()
        for one, two in pairwise(booked)
        if (one.id, two.id) in pairs and _pause(one, two) <= LONGEST_PAUSE
    }


def patient_notes(cases: Sequence[Case]) -> Iterator[str]:
    """A sentence for each patient who has several cases. It names the cases, and never the patient."""
    leaders = back_to_back(cases)
    for own in by_patient(cases):
        ids = [case.id for case in own]
        joined = [case_id for case_id in ids if case_id in leaders or case_id in leaders.values()]
        who = (
            "They" if joined == ids and len(leaders.keys() & joined) == len(ids) - 1 else f"Of these, {listing(joined)}"
        )
        together = f" {who} are booked back to back, and stay together in one room." if joined else ""
        yield f"One patient has {cases_named(ids)}, so they keep this order and never overlap.{together}"


def _booked_turn(case: Case) -> tuple[bool, int]:
    return case.booked_start is None, case.booked_start or 0


def _turn(case: Case) -> tuple[int, ...]:
    return (0, case.actual.start) if case.actual else (1, *_booked_turn(case))


def _pause(one: Case, two: Case) -> int:
    """A case with no booked start follows the one before it at once."""
    if one.booked_start is None or two.booked_start is None:
        return 0
    return two.booked_start - one.booked_start - one.as_booked().duration
