"""The plan that people were given, and who needs to know that it has changed."""

from dataclasses import replace

from orsched.model import InputError
from orsched.model.changes import Change, changes
from orsched.planning.adjusting import Edit
from orsched.planning.parts import Publication
from orsched.planning.work import Work


def revision(work: Work) -> int:
    """The number that the present plan is issued under. Whatever is published before the day is the first issue."""
    if not work.day.under_way or work.published is None:
        return 1
    return work.publications[-1].revision + bool(to_tell(work))


def publish(work: Work, issued: Work) -> Edit:
    """Note that people were given the plan of `issued`, which is the work as it was when their file was made."""
    assert issued.plan is not None
    if issued.date != work.date:
        raise InputError("Another day was opened as the file was made, so its plan is not noted as published.")
    issue = Publication(issued.plan, revision(issued))
    publications = work.publications if work.publications[-1:] == (issue,) else (*work.publications, issue)
    return Edit(replace(work, publications=publications), "Publish", f"Published revision {issue.revision}.")


def to_tell(work: Work) -> list[Change]:
    """Each case whose room or time differs from the published plan. Nobody need be told of one that has started."""
    result, before = work.result, work.published
    if result is None or before is None:
        return []
    gone = [case for case in work.taken_off if case.id not in result.day.case_by_id]
    return [change for change in changes(result.day, before, result.plan, gone) if not change.case.actual]
