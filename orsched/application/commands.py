"""`apply`, through which every change to a day goes, and the commands that set its rules, settings and plan.

A command is a function from a day's `Work` and a few values to an `Edit`. Those that move, add and record cases are in
`planning.moves`, `planning.edits` and `planning.live`; `merging` and `undo` have the rest.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec, TypeAlias

from orsched.application.differences import differences
from orsched.application.differences import label as label_of
from orsched.intake.text.values import typed_time
from orsched.model import InputError, rooms_and_hours
from orsched.model.check import violations
from orsched.model.conflicts import plan_warnings
from orsched.model.setup import Setup
from orsched.model.words import count, listing
from orsched.planning.adjusting import Edit, plan_to_adjust
from orsched.planning.work import Work
from orsched.solvers import Result

Values = ParamSpec("Values")
Command: TypeAlias = Callable[Concatenate[Work, Values], Edit]


class ClosedError(InputError):
    """A command would have changed a day that is closed."""


def apply(work: Work, command: Command[Values], /, *values: Values.args, **named: Values.kwargs) -> Edit:
    """The command's outcome, once any new plan has passed the rule check of its whole day. It changes nothing."""
    edit = command(work, *values, **named)
    if work.facts.closed and edit.work.facts.closed and edit.work != work:
        raise ClosedError("The day is closed, so nothing was changed. Reopen it first.")
    result = edit.work.result
    if result and result is not work.result and (broken := violations(result.day, result.plan)):
        raise InputError(f"Nothing was changed, as the plan would break a rule: {broken[0].message}")
    return edit


def described(label: str, before: object, after: object) -> str:
    """The label of a change to a set-up or to settings, with the values that it set."""
    values = listing(differences(before, after), 6)
    return f"{label} ({values})." if values else f"{label}."


def set_setup(work: Work, label: str, setup: Setup) -> Edit:
    """For this day only. `label` names the change."""
    return Edit(work.deciding(setup=setup), label, described(label, work.setup, setup))


def set_rules(work: Work, label: str, **values: Any) -> Edit:
    """`values` are for fields of the day's set-up."""
    return set_setup(work, label, replace(work.setup, **values))


def set_room_count(work: Work, rooms: int) -> Edit:
    return set_setup(work, "Change the rooms", rooms_and_hours.with_room_count(work.setup, work.cases, rooms))


def set_usual_time(work: Work, field: str, text: str) -> Edit:
    """`field` is "open" or "close"."""
    time = typed_time(text, work.day.plain_units)
    setup = rooms_and_hours.with_hours(work.setup, *((time, None) if field == "open" else (None, time)))
    done = f"Changed the usual {label_of(field)} to {work.day.time_text(time)}."
    return Edit(work.deciding(setup=setup), "Change the hours", done)


def forget_durations(work: Work) -> Edit:
    booked = work.with_cases(case.as_booked() for case in work.cases)
    return set_rules(booked, "Remove durations", durations=None, use_durations=False)


def decide(work: Work, label: str, **values: Any) -> Edit:
    """`values` are for the day's `settings`, `cv`, `early_starts` or `notice`."""
    after = work.deciding(**values)
    return Edit(after, label, described(label, work.decisions, after.decisions))


def aim_at(work: Work, aim: str) -> Edit:
    """Show the plan with that aim. If it is not at hand, the day is then to be solved."""
    label = f"Show the {aim} plan"
    return Edit(work.aiming_at(aim), label, f"{label}.")


def take_moves(work: Work, moves: int) -> Edit:
    """Take the plan of the ladder that has that many moves."""
    solved, old = work.decisions.solved, plan_to_adjust(work)
    assert solved is not None
    plan = next((rung.plan for rung in solved.result.ladder if rung.moves == moves), None)
    if plan is None:
        raise InputError(f"The plan has changed, and there is none with {count(moves, 'move')} now. Solve again.")
    result = replace(solved.result, plan=plan, warnings=plan_warnings(work.day, plan))
    label, after = f"Take {count(moves, 'move')}", work.deciding(solved=replace(solved, result=result))
    return Edit(after, label, f"Took the plan with {count(moves, 'move')}", solved.result if plan != old else None)


def let_go(work: Work) -> Edit:
    """Let the next solve move the cases that the planner placed by hand."""
    return Edit(work.holding(()), "Solve afresh", "Let go of the moves by hand.")


def take_plan(work: Work, label: str, result: Result, asked: Work) -> Edit:
    """Take what `find_plan` gave for `asked`, which is the work as it was when the run began."""
    after = work.with_result(result, asked.settings, asked.pricing)
    return Edit(after, label, f"{label}: a plan with {result.day.span_text(result.overtime_minutes)} of overtime.")


def adopt_scenario(work: Work, name: str, scenario: Work) -> Edit:
    """Take a study's rules, durations and plan. The solver's settings stay."""
    if (scenario.listing.cases, scenario.case_by_id.keys(), scenario.facts) != (
        work.listing.cases,
        work.case_by_id.keys(),
        work.facts,
    ):
        raise InputError(f"{name} cannot be adopted, as the day's cases have changed since it was made.")
    solved = scenario.decisions.solved and replace(scenario.decisions.solved, settings=work.settings)
    after = replace(work, decisions=replace(scenario.decisions, settings=work.settings, solved=solved))
    return Edit(after, f"Adopt {name}", f"Adopted: {name}. It is now the current plan.")


def replace_work(work: Work, new: Work) -> Edit:
    """Start the day again from another list or from saved work."""
    name = new.title or "the list"
    return Edit(new, f"Load {name}", f"Replaced all work on the day with {name}.")
