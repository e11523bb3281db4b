"""What a change is about. Two people's changes clash if they share a subject."""

from collections.abc import Iterator
from dataclasses import fields

from orsched.model import metrics
from orsched.planning.adjusting import Edit
from orsched.planning.work import Work


def subjects(before: Work, edit: Edit) -> frozenset[str]:
    """The cases that it changes, moves, adds or takes off, and the rules that it sets. A mere shift does not count."""
    after = edit.work
    return frozenset([*(f"case {case_id}" for case_id in _cases(before, edit)), *_rules(before, after)])


def _cases(before: Work, edit: Edit) -> Iterator[str]:
    after = edit.work
    old, new = before.case_by_id, after.case_by_id
    yield from (case_id for case_id in old.keys() | new.keys() if old.get(case_id) != new.get(case_id))
    yield from before.day.case_by_id.keys() ^ after.day.case_by_id.keys()
    if before.plan and after.plan:
        yield from edit.moved or metrics.changed_cases(before.plan, after.plan)


def _rules(before: Work, after: Work) -> Iterator[str]:
    for name in (one.name for one in fields(before.setup)):
        old, new = getattr(before.setup, name), getattr(after.setup, name)
        if old != new and name in ("rooms", "surgeons", "resources"):
            yield from (f"{name} {item.name}" for item in set(old) ^ set(new))
        elif old != new:
            yield name
    yield from (
        name for name in ("settings", "notice") if getattr(before.decisions, name) != getattr(after.decisions, name)
    )
