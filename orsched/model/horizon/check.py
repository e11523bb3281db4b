"""The rule check that every allocation passes before anyone sees it. It shares no code with the search."""

from collections.abc import Iterator

from orsched.model.check import Violation
from orsched.model.horizon.allocation import Allocation
from orsched.model.horizon.capacity import Session
from orsched.model.horizon.horizon import Horizon
from orsched.model.horizon.usage import Usage
from orsched.model.horizon.waiting_case import WaitingCase
from orsched.model.words import count, listing, span


def violations(horizon: Horizon, allocation: Allocation) -> list[Violation]:
    """Every rule that the allocation breaks; none for a sound one."""
    usage = Usage(horizon, allocation)
    return [fault for check in (_sessions, _surgeons, _wards, _left) for fault in check(usage)]


def wrong_date(case: WaitingCase, date: str) -> str | None:
    """The rule that keeps the case from that date, if there is one."""
    if case.pinned_date and date != case.pinned_date:
        return f"it is pinned to {case.pinned_date}"
    if case.ready and date < case.ready:
        return f"it is not ready before {case.ready}"
    return f"it is required by {case.due}" if case.required and case.due and date > case.due else None


def misplacement(case: WaitingCase, session: Session) -> str | None:
    """The rule of the case or of the session that keeps the two apart, if there is one."""
    if rule := wrong_date(case, session.date):
        return rule
    if case.rooms is not None and session.room not in case.rooms:
        return f"it is limited to {listing(case.rooms or ['no room'])}"
    return None if session.is_for(case) else f"the session is kept for {listing(session.kept_for)}"


def _sessions(usage: Usage) -> Iterator[Violation]:
    for session, use in zip(usage.horizon.sessions, usage.sessions, strict=True):
        for case in use.cases:
            if rule := misplacement(case, session):
                yield Violation((case.id,), f"Case {case.id} cannot be in {session.label}: {rule}.")
        if session.most_load is not None and use.load > session.most_load:
            yield Violation(
                tuple(case.id for case in use.cases),
                f"{session.label} is too full: it has {span(use.load)} of cases and turnovers, "
                f"and may have {span(session.most_load)}.",
            )


def _surgeons(usage: Usage) -> Iterator[Violation]:
    for (name, date), minutes in usage.minutes.items():
        most = usage.horizon.surgeon(name).minutes_on(date)
        if most is not None and minutes > most:
            ids = tuple(case.id for case in usage.cases_on[date] if case.surgeon == name)
            limit = f"may operate for {span(most)}" if most else "does not operate on that date"
            yield Violation(ids, f"{name} has {span(minutes)} of cases on {date}, but {limit}.")


def _wards(usage: Usage) -> Iterator[Violation]:
    for (ward, night), cases in usage.in_bed.items():
        free = usage.horizon.free_beds.get((ward, night), len(cases))
        if len(cases) > free:
            message = (
                f"{ward} has {count(free, 'free bed')} on the night of {night}, for {count(len(cases), 'patient')}."
            )
            yield Violation(tuple(case.id for case in cases), message)


def _left(usage: Usage) -> Iterator[Violation]:
    for case in usage.waiting:
        if case.must_be_placed:
            rule = f"pinned to {case.pinned_date}" if case.pinned_date else "required"
            yield Violation((case.id,), f"Case {case.id} is {rule}, but has no session.")
