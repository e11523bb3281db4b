"""A day without its patient details, which keeps its figures."""

from dataclasses import replace

from orsched.model import Plan
from orsched.model.patients import by_patient
from orsched.planning.parts import Solved
from orsched.planning.work import Work
from orsched.solvers import Result


def without_patient_details(work: Work) -> Work:
    """Its cases are numbered afresh, and lose their procedures and the list's other columns. The file's name goes too.

    Surgeons, specialties, durations, rooms and times stay, with the plan if it is up to date. A patient with several
    cases becomes a number, so that they keep their rules.
    """
    numbers = {case_id: str(number) for number, case_id in enumerate(work.case_by_id, 1)}

    def renumbered(plan: Plan) -> Plan:
        return Plan(tuple(replace(slot, id=numbers[slot.id]) for slot in plan.slots if slot.id in numbers))

    # What the set-up worked out from a procedure is written into the case first.
    equipped = map(work.setup.for_list(work.listed).equipped, work.case_by_id.values())
    patients = {case.id: numbers[own[0].id] for own in by_patient([*work.case_by_id.values()]) for case in own}
    cases = (
        replace(case, id=numbers[case.id], procedure=None, extra=(), patient=patients.get(case.id)) for case in equipped
    )
    setup = replace(work.setup, durations=None, use_durations=False, standing_needs=())
    bare = Work.new(cases, setup, work.date).knowing(now=work.facts.now)
    bare = bare.deciding(taken_off=frozenset(numbers[case.id] for case in work.taken_off))
    if work.result and work.plan_fits:
        solved = Solved(Result(bare.day, renumbered(work.result.plan), method=work.result.method), bare.settings)
        bare = bare.deciding(solved=solved)
    return replace(bare, publications=tuple(one._replace(plan=renumbered(one.plan)) for one in work.publications))
