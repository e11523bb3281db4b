"""The plan that people were given, and who needs to know that it has changed."""

from dataclasses import replace

from orsched.model.changes import Change, changes
from orsched.planning.work import Work


def revision(work: Work) -> int:
    """The number that the present plan is issued under. Whatever is published before the day is the first issue."""
    if not work.day.under_way or work.live.published is None:
        return 1
    return work.live.revision + bool(to_tell(work))


def published(work: Work) -> Work:
    """With the present plan as the reference."""
    return replace(work, live=replace(work.live, published=work.plan, revision=revision(work)))


def to_tell(work: Work) -> list[Change]:
    """Each case whose room or time differs from the published plan. Nobody need be told of one that has started."""
    result, before = work.result, work.live.published
    if result is None or before is None:
        return []
    gone = [case for case in work.taken_off if case.id not in result.day.case_by_id]
    return [change for change in changes(result.day, before, result.plan, gone) if not change.case.actual]
