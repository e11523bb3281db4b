"""Cases, moves and savings in a planner's words. All of it is plain text, to be escaped where it is shown."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from orsched.model import Case, Day, Plan, metrics
from orsched.model.changes import place_text
from orsched.model.setup import Setup
from orsched.model.words import cases_named, listing, number, span

COST_NAMES = {"weighted": "Weighted cost", "overtime": "Overtime"}
_SHORTEST_LIKELY = 5


class Expected(NamedTuple):
    """A plan's means when durations vary. `cost` is in the day's objective."""

    overtime: float
    cost: float


Expect = Callable[[Day, Plan], Expected]


def change_text(minutes: float, span_text: Callable[[float], str] = span) -> str:
    return f"{span_text(abs(minutes))} {'more' if minutes > 0 else 'less'}" if minutes else "the same"


def effect_text(day: Day, overtime: int, weighted_cost: float, expected: float | None = None) -> str:
    """What a change adds, or with negative amounts saves: '45 min less overtime, weighted cost down by 90'."""
    parts = [f"{change_text(overtime, day.span_text)} overtime"] if overtime or expected else []
    if parts and expected is not None:
        parts[0] += f" ({change_text(expected, day.span_text)} expected)"
    if day.objective == "weighted" and weighted_cost and weighted_cost != overtime:
        parts = parts or ["the same overtime"]
        parts.append(f"weighted cost {'up' if weighted_cost > 0 else 'down'} by {number(abs(weighted_cost))}")
    return ", ".join(parts) or "no change in overtime"


def difference_text(before_day: Day, before: Plan, day: Day, after: Plan, expect: Expect | None = None) -> str:
    overtime = metrics.overtime(day, after) - metrics.overtime(before_day, before)
    cost = metrics.tidy(metrics.weighted_cost(day, after) - metrics.weighted_cost(before_day, before))
    expected = metrics.tidy(expect(day, after).overtime - expect(before_day, before).overtime) if expect else None
    return effect_text(day, overtime, cost, expected)


def landing_text(before_day: Day, before: Plan, day: Day, after: Plan, case_id: str, expect: Expect | None) -> str:
    """Where a new case goes, and what that does: 'OR 2, first, at 08:00: no change in overtime.'"""
    effect = difference_text(before_day, before, day, after, expect)
    return f"{after.slot_by_id[case_id].room}, {place_text(day, after, case_id)}: {effect}."


def minimised(day: Day, aim: str) -> str:
    """What a search with this aim lowers."""
    return "Expected cost and prices" if aim == "practical" else COST_NAMES[day.objective]


def pin_text(day: Day, case: Case) -> str:
    """'OR 2', '08:00' or 'OR 2 at 08:00'; empty for a case with no pin."""
    start = None if case.pinned_start is None else day.time_text(case.pinned_start)
    return " at ".join(filter(None, [case.pinned_room, start]))


def booked_text(day: Day, case: Case) -> str:
    start = None if case.booked_start is None else day.time_text(case.booked_start)
    return " at ".join(filter(None, [case.booked_room, start]))


def rule_texts(day: Day, case: Case) -> list[str]:
    """The case's own rules about time and place."""
    if case.actual:
        return ["Running" if case.actual.end is None else "Finished"]
    texts = [
        case.pin and f"Pinned to {pin_text(day, case)}",
        case.position and f"Must be {case.position}",
        case.earliest and f"Not before {day.time_text(case.earliest)}",
        case.latest is not None and f"Must start by {day.time_text(case.latest)}",
    ]
    return [text for text in texts if text]


def need_texts(day: Day, case: Case) -> list[str]:
    """Whom and what the case takes, besides its room and its surgeon."""
    ends = ((case.prep, "Prep"), (case.wrap_up, "Wrap-up"))
    texts = [
        case.assistants and f"Assisted by {listing(case.assistants)}",
        case.needs and f"Needs {listing(case.needs)}",
        *(minutes and f"{name} {day.span_text(minutes)}" for minutes, name in ends),
        case.recovery and f"Recovery {day.span_text(case.recovery)}",
    ]
    return [text for text in texts if text]


def doubts(setup: Setup, cases: Sequence[Case]) -> list[str]:
    """Warnings about values that are allowed, but are probably mistakes."""
    found = []
    if not setup.plain_units and (short := [case.id for case in cases if case.duration < _SHORTEST_LIKELY]):
        found.append(f"Check the duration of {cases_named(short)}: under {_SHORTEST_LIKELY} min. Were hours meant?")
    if unlimited := setup.unlimited_needs(cases):
        found.append(f"No case waits for {listing(unlimited)}, as the rules give no capacity.")
    return found
