"""Publishing a plan, its revisions, and what has changed from one to the next."""

from dataclasses import replace
from typing import NamedTuple

from orsched.model import InputError, Plan, Slot
from orsched.model.changes import Change, changes
from orsched.model.prices import FEW_MINUTES
from orsched.model.words import count
from orsched.planning.adjusting import Edit
from orsched.planning.parts import Publication
from orsched.planning.work import Work


class Issue(NamedTuple):
    """What a file or the wall says of its plan: the `changes` since the revision `since`.

    `revision` is the plan's own number, or None if it has not been published as it stands.
    """

    revision: int | None = None
    since: int | None = None
    changes: tuple[Change, ...] = ()


def publish(work: Work, seen: Work | None = None) -> Edit:
    """The command that issues the next revision. Its plan is that of `seen`, the work as the planner had it in view."""
    seen = seen or work
    if seen.plan is None or not seen.publishable or seen.date != work.date:
        raise InputError("There is no plan for the present list and rules to publish. Solve first.")
    if seen.plan == work.published:
        return Edit(work, "Publish", f"This plan is published already, as revision {work.publications[-1].revision}.")
    issue, found = Publication(seen.plan, next_revision(work)), unpublished(seen)
    done = f"Published revision {issue.revision}" + (f", with {count(len(found), 'change')}." if found else ".")
    return Edit(replace(work, publications=(*work.publications, issue)), "Publish", done)


def next_revision(work: Work) -> int:
    return work.publications[-1].revision + 1 if work.publications else 1


def unpublished(work: Work) -> list[Change]:
    """How the plan differs from the one that was last published."""
    return _changes_since(work, work.published) if work.published else []


def issue_of(work: Work) -> Issue:
    if not work.publications:
        return Issue()
    *earlier, latest = work.publications
    if found := unpublished(work):
        return Issue(None, latest.revision, tuple(found))
    if not earlier:
        return Issue(latest.revision)
    return Issue(latest.revision, earlier[-1].revision, tuple(_changes_since(work, earlier[-1].plan)))


def is_news(told: Slot | None, slot: Slot | None, by_time_alone: bool = False) -> bool:
    """Whether someone who knows of `told` must hear of `slot`. A delay of a few minutes is no news."""
    if told is None or slot is None:
        return told is not slot
    return not 0 <= slot.start - told.start < FEW_MINUTES or (slot.room != told.room and not by_time_alone)


def _changes_since(work: Work, before: Plan) -> list[Change]:
    """A day under way drifts by the minute, so there only news of the cases that have yet to start counts."""
    if (result := work.result) is None:
        return []
    gone = [case for case in work.taken_off if case.id not in result.day.case_by_id]
    found = changes(result.day, before, result.plan, gone)
    if result.day.under_way:
        return [change for change in found if not change.case.actual and is_news(change.before, change.after)]
    return found
