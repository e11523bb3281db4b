"""A day without its patient details, which keeps its figures."""

from collections.abc import Mapping
from dataclasses import replace

from orsched.intake.details import details_of
from orsched.model import Case, Plan
from orsched.model.conflicts import plan_warnings
from orsched.model.patients import by_patient
from orsched.planning.parts import Solved
from orsched.planning.work import Work
from orsched.solvers import Result, paper


def without_patient_details(work: Work) -> Work:
    """Its cases are numbered afresh, and lose their procedures and the list's other columns. The file's name goes too.

    Surgeons, specialties, durations, rooms and times stay, with the plan if it is up to date. A patient with several
    cases becomes a number, so that they keep their rules.
    """
    return _rebuilt(work, _numbers(work), procedures=False)


def for_display(work: Work, procedures: bool) -> Work:
    """As `without_patient_details`, for a sheet or a wall. The case ids stay, unless they say who the patients are."""
    private = work.listing.private_ids or any(map(_id_names_patient, work.case_by_id.values()))
    return _rebuilt(work, _numbers(work) if private else {key: key for key in work.case_by_id}, procedures)


def _numbers(work: Work) -> dict[str, str]:
    return {case_id: str(number) for number, case_id in enumerate(work.case_by_id, 1)}


def _id_names_patient(case: Case) -> bool:
    details = details_of(case)
    return any(len(text) > 3 and text.casefold() in case.id.casefold() for text in (details.patient, details.record))


def _rebuilt(work: Work, ids: Mapping[str, str], procedures: bool) -> Work:
    def renumbered(plan: Plan) -> Plan:
        return Plan(tuple(replace(slot, id=ids[slot.id]) for slot in plan.slots if slot.id in ids))

    def bare_case(case: Case) -> Case:
        procedure = case.procedure if procedures else None
        return replace(case, id=ids[case.id], procedure=procedure, extra=(), patient=patients.get(case.id))

    patients = {case.id: ids[own[0].id] for own in by_patient([*work.case_by_id.values()]) for case in own}
    # What the set-up worked out from a procedure is written into the case first.
    equipped = map(work.setup.for_list(work.listed).equipped, work.case_by_id.values())
    setup, facts, own = (
        replace(work.setup, durations=None, use_durations=False, standing_needs=()),
        work.facts,
        work.decisions,
    )
    bare = Work.new(map(bare_case, equipped), setup, work.date)
    bare = bare.knowing(now=facts.now, clock_date=facts.clock_date, closed=facts.closed)
    off = frozenset(ids[case.id] for case in work.taken_off)
    bare = bare.deciding(taken_off=off, settings=own.settings, cv=own.cv, early_starts=own.early_starts)
    if (old := work.result) and work.publishable:
        day, plan = bare.day if work.plan_fits else paper.stripped(bare.day), renumbered(old.plan)
        result = Result(day, plan, method=old.method, warnings=plan_warnings(day, plan), provisional=old.provisional)
        bare = bare.deciding(solved=Solved(result, bare.settings))
    return replace(bare, publications=tuple(one._replace(plan=renumbered(one.plan)) for one in work.publications))
