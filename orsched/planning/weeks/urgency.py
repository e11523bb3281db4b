"""From a priority class to a due date, and from both to what waiting costs. The planner never types a cost."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from orsched.intake.text.vocabulary import words
from orsched.model.horizon import WaitingCase
from orsched.model.horizon.dates import day_number, days_after

# The days allowed from listing, by class. England's are as the NHS-R community codes them.
SCHEMES = {
    "England": {"P1": 7, "P2": 28, "P3": 84, "P4": 365},
    "Italy": {"A": 30, "B": 60, "C": 180, "D": 365},
    "Australia": {"1": 30, "2": 90, "3": 365},
    "Words": {"Urgent": 30, "Soon": 90, "Semi-urgent": 90, "Routine": 365, "Non-urgent": 365},
}
USUAL_DAYS = 365  # by which a case with no due date is weighed
_CLASS_WORDS = {"category", "cat", "class", "classe", "priority"}
_MOST_URGENT_DAYS, _MOST_OVERDUE = 7, 4


def days_by_scheme(classes: Iterable[str], scheme: str) -> dict[str, int]:
    """For those of the classes that the scheme knows. 'Category 2' is Australia's 2, and 'P1b' England's P1."""
    known = {tuple(words(name)): days for name, days in SCHEMES[scheme].items()}
    said = {text: tuple(word for word in words(text) if word not in _CLASS_WORDS) for text in classes}
    return {text: days for text, own in said.items() for key, days in known.items() if own[: len(key)] == key}


def likeliest_days(classes: Iterable[str]) -> dict[str, int]:
    """By the scheme that knows the most of them."""
    names = list(classes)
    return max((days_by_scheme(names, scheme) for scheme in SCHEMES), key=len)


def with_due_date(case: WaitingCase, days_allowed: Mapping[str, int], today: str) -> WaitingCase:
    """A due date in the list stands. A case with no date of listing counts from today."""
    if case.due or case.priority not in days_allowed:
        return case
    return replace(case, due=days_after(case.listed or today, days_allowed[case.priority or ""]))


def waiting_costs(case: WaitingCase, turnover: int, first: str, last: str) -> dict[str, float]:
    """Its `wait_cost`, `late_cost` and `left_cost` for the weeks from `first` to `last`.

    All are in proportion to its minutes, so short cases gain nothing by packing better. They rise with its urgency, and
    with the share of its allowed time that it has waited, so every case comes first in the end.
    """
    begin, end = day_number(first), day_number(last) + 7  # a case that is left waits at least a week more
    listed = day_number(case.listed) if case.listed else begin
    due = day_number(case.due) if case.due else listed + USUAL_DAYS
    allowed = max(_MOST_URGENT_DAYS, due - listed)
    urgency, waited = 28 / allowed, min(_MOST_OVERDUE, max(0, 1 + (begin - due) / allowed))
    minutes = case.duration + turnover
    wait_cost = minutes * (urgency + waited) / 50
    late_cost = minutes * (1 + urgency) / 10 if case.due else 0
    until_the_end = wait_cost * max(0, end - day_number(case.ready or first)) + late_cost * max(0, end - due)
    left_cost = minutes * (2 + 2 * waited + urgency) + until_the_end
    return {"wait_cost": round(wait_cost, 1), "late_cost": round(late_cost, 1), "left_cost": round(left_cost + 1)}
