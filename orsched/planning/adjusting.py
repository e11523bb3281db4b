"""What all changes by hand share: finding the plan and the case, and making the new work."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from orsched.model import Case, Day, InputError, Plan
from orsched.model.check import newly_late, violations
from orsched.model.conflicts import plan_warnings, require_consistent
from orsched.planning.live.forecast import caught_up
from orsched.planning.sentences import Expect, difference_text
from orsched.planning.work import Work
from orsched.solvers import Result


@dataclass(frozen=True)
class Edit:
    """`label` names the edit for undo, and `done` says what it did. Its effect, if any, counts `since` that plan."""

    work: Work
    label: str
    done: str
    since: Result | None = field(default=None, repr=False)

    @property
    def message(self) -> str:
        return self.report(None)

    def report(self, expect: Expect | None) -> str:
        before, after = self.since, self.work.result
        if not (before and after):
            return self.done
        return f"{self.done}: {difference_text(before.day, before.plan, after.day, after.plan, expect)}."


def adjusted(before: Work, after: Work, plan: Plan, label: str, done: str, may_be_late: bool = False) -> Edit:
    """The edit that gives `after` this plan. `done` starts its message.

    On a day under way, it must not make a case miss a time that it kept before, unless it `may_be_late`.
    """
    old, day = before.result, after.day
    assert old is not None
    if day.under_way:
        plan = caught_up(after, plan)
    if broken := violations(day, plan) or ([] if may_be_late else newly_late(day, plan, old.plan, old.day)):
        raise InputError(broken[0].message)
    result = replace(old, day=day, plan=plan, lower_bound=after.known_bound(day), warnings=plan_warnings(day, plan))
    work = replace(after, result=result, adjusted=before.adjusted or plan != old.plan)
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


def with_case(work: Work, case: Case) -> Work:
    """With this case instead of the one that has its id."""
    if case in work.cases:
        return work
    return replace(work, cases=tuple(case if other.id == case.id else other for other in work.cases))


def with_extra(work: Work, case: Case) -> Work:
    """With a new case, or one that was taken off."""
    if case.id in work.day.case_by_id:
        raise InputError(f"There is already a case {case.id}. Give the new one another id.")
    still_off = tuple(other for other in work.taken_off if other.id != case.id)
    cases = in_list_order(work.cases, [case], work.list_order)
    longer = replace(work, cases=tuple(cases), taken_off=still_off, list_order=work.list_order if still_off else ())
    require_consistent(longer.day)
    return longer


def in_list_order(cases: Sequence[Case], returning: Iterable[Case], order: Sequence[str]) -> list[Case]:
    """Each returning case goes before the first one that used to follow it. An untimed booking depends on the order."""
    merged, stood = list(cases), {case_id: at for at, case_id in enumerate(order)}
    for case in returning:
        followers = (at for at, other in enumerate(merged) if stood.get(other.id, -1) > stood.get(case.id, len(order)))
        merged.insert(next(followers, len(merged)), case)
    return merged
