"""Carrying a change from one state of a day over to its present one. Undo is that, for a step turned round."""

from dataclasses import replace
from typing import Any, NoReturn

from orsched.application.commands import described
from orsched.application.differences import case_differences, label, path_text
from orsched.application.three_way import Path, merged
from orsched.model import InputError, metrics
from orsched.model.words import listing
from orsched.planning.adjusting import Edit
from orsched.planning.refitting import refitted
from orsched.planning.work import Work


def revise(work: Work, name: str, seen: Work, wanted: Work) -> Edit:
    """Make the change that turns `seen` into `wanted`, as after an edit in a table. `name` is its label.

    Whatever has happened to the day since `seen` stays. If that touched the same thing, the change is refused.
    """
    after = wanted if work == seen else _carried(work, seen, wanted)
    own = {case.id: case for case in after.cases}
    changes = [
        f"case {case.id} " + (listing(case_differences(case, own[case.id])) if case.id in own else "removed")
        for case in work.cases
        if replace(own.get(case.id, case), actual=case.actual) != case or case.id not in own
    ]
    changes += [f"case {case_id} added" for case_id in own if case_id not in work.day.case_by_id]
    done = f"{name} ({listing(changes, 6)})." if changes else described(name, work.setup, after.setup)
    return Edit(after, name, done)


def _carried(work: Work, seen: Work, wanted: Work) -> Work:
    def settle(path: Path, ours: Any, theirs: Any) -> Any:
        return ours if path[-1] == "now" else refuse_clash(path, ours, theirs)

    base, ours, theirs = (side.deciding(solved=None, aside=None, proof=None) for side in (seen, work, wanted))
    parts = {
        part: merged(getattr(base, part), getattr(ours, part), getattr(theirs, part), settle)
        for part in ("listing", "decisions", "facts")
    }
    # What people were given stays, unless this very change gave it.
    publications = wanted.publications if work.publications == seen.publications else work.publications
    after = Work(work.date, publications=publications, **parts)
    _require_nothing_lost(work, seen, after)
    replanned = wanted.decisions.solved != seen.decisions.solved
    plans = (wanted if replanned and work.plan == seen.plan else work).decisions
    after = after.deciding(solved=plans.solved, aside=plans.aside, proof=plans.proof)
    places = _places(work, seen, wanted) if replanned and work.plan != seen.plan else {}
    return refitted(after, places) if work.plan_fits and wanted.plan_fits else after


def refuse_clash(path: Path, ours: object, theirs: object) -> NoReturn:
    match path:
        case ("edits", (case_id, name)):
            what = f"The {label(name)} of case {case_id}"
        case ("cases" | "added" | "actuals", case_id, *_):
            what = f"Case {case_id}"
        case _:
            what = f"The {path_text(path[path[:1] == ('setup',) :]) or 'day'}"
    raise InputError(f"{what} has been changed since.")


def _require_nothing_lost(work: Work, seen: Work, after: Work) -> None:
    """A case must not leave the list if it has been worked on since."""
    for case_id in work.case_by_id.keys() - after.case_by_id.keys():
        then, now = ((side.case_by_id.get(case_id), case_id in side.day.case_by_id) for side in (seen, work))
        if then != now:
            raise InputError(f"Case {case_id} has been changed since.")


def _places(work: Work, seen: Work, wanted: Work) -> dict[str, tuple[str, int]]:
    """Where the change puts each case whose slot it alters, unless that case has been moved or has started since."""
    if not (work.plan and seen.plan and wanted.plan):
        return {}
    since = {*metrics.changed_cases(seen.plan, work.plan), *(work.facts.actuals.keys() - seen.facts.actuals.keys())}
    if lost := since.intersection(metrics.changed_cases(seen.plan, wanted.plan)):
        raise InputError(f"Case {min(lost)} has been moved or has started since.")
    altered = (slot for slot in wanted.plan.slots if slot != seen.plan.slot_by_id.get(slot.id))
    return {slot.id: (slot.room, slot.start) for slot in altered if slot.id not in since}
