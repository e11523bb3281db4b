"""What all changes by hand share: finding the plan and the case, and making the new work."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from orsched.intake.details import details_of
from orsched.model import Case, Day, InputError, Plan
from orsched.model.check import newly_late, violations
from orsched.model.conflicts import require_consistent
from orsched.planning.live.forecast import caught_up
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.work import Work
from orsched.solvers import Result


@dataclass(frozen=True)
class Edit:
    """What a command gives. `label` names it for undo, and `done` says what it did.

    Its effect on overtime, if any, counts `since` that plan. `moved` has the ids of the cases that were moved by hand.
    """

    work: Work
    label: str
    done: str
    since: Result | None = field(default=None, repr=False)
    moved: tuple[str, ...] = ()

    def report(self, expect: Expect | None = None) -> str:
        before, after = self.since, self.work.result
        if not (before and after):
            return self.done
        return f"{self.done}: {difference_text(before.day, before.plan, after.day, after.plan, expect)}."


def adjusted(before: Work, after: Work, plan: Plan, label: str, done: str) -> Edit:
    """The edit that gives `after` this plan. `done` starts its message.

    On a day under way, it must not make a case miss a time that it kept, nor a late urgent one later.
    """
    old, day = before.result, after.day
    assert old is not None
    if day.under_way:
        plan = caught_up(after, plan)
    if broken := violations(day, plan) or newly_late(day, plan, old.plan, old.day):
        raise InputError(broken[0].message)
    work = after.with_plan(plan)
    return Edit(work, label, f"{done}.") if plan == old.plan else Edit(work, label, done, old)


def require_sound(day: Day, plan: Plan, refusal: str) -> None:
    if broken := violations(day, plan):
        faults = " ".join(fault.message for fault in broken[:3])
        raise InputError(f"{refusal}, as the plan would break a rule: {faults}")


def why_fixed(work: Work) -> str | None:
    """Why the plan cannot be adjusted, if it cannot."""
    if work.result is None:
        return "There is no plan to adjust yet. Solve first."
    if work.on_papers_model:
        return "This plan is for the paper's model, not for your rules. Re-plan first."
    if not work.plan_fits:
        return "The list or the rules have changed since this plan was made. Solve or re-plan first."
    return None


def plan_to_adjust(work: Work) -> Plan:
    if reason := why_fixed(work):
        raise InputError(reason)
    assert work.result is not None
    return work.result.plan


def find_case(cases: Iterable[Case], case_id: str) -> Case:
    """A case to change, which one that has started is not."""
    if (case := listed_case(cases, case_id)).actual:
        raise InputError(f"Case {case_id} has started, so it stays as it is. Its panel corrects its room and times.")
    return case


def listed_case(cases: Iterable[Case], case_id: str) -> Case:
    for case in cases:
        if case.id == case_id:
            return case
    raise InputError(f"Case {case_id} is no longer there.")


def with_extra(work: Work, case: Case) -> Work:
    """With a new case, or one that was taken off."""
    if case.id in work.day.case_by_id:
        raise InputError(f"There is already a case {case.id}. Give the new one another id.")
    longer = work.with_case(case) if case.id in work.case_by_id else _with_new(work, case)
    require_consistent(longer.day)
    return longer


def _with_new(work: Work, case: Case) -> Work:
    """If its record number is that of other cases, they are one patient's, and must not overlap."""
    record = details_of(case).record
    same = [other for other in work.cases if record and details_of(other).record == record]
    patient = next((other.patient for other in same if other.patient), record) if same else case.patient
    if same and case.latest is not None and work.day.under_way:
        # A patient's cases go in the order of their booked starts, and an emergency must be the next.
        booked = [other.booked_start for other in same if other.booked_start and other.id not in work.day.facts]
        case = replace(case, booked_start=min([work.day.present, *(start - 1 for start in booked)]))
    for one in (*same, case):
        work = work.with_case(replace(one, patient=patient))
    return work


def require_new_id(work: Work, case: Case) -> None:
    if any(other.id == case.id for other in work.taken_off):
        raise InputError(f"Case {case.id} is among the cases taken off. Put it back, or give the new one another id.")
