"""What a list shows about rules that nobody has given: its turnover, and what to minimise."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from orsched.intake.choices import Note
from orsched.model import Case
from orsched.model.case import equal_weights
from orsched.model.setup import Setup

TURNOVER = "turnover"
_LEAST_GAPS = 2
_LONGEST_TURNOVER = 90  # minutes. Longer gaps are spare time
_TIGHTER_SHARE = 0.1  # of the gaps, which may be slips or cases that share a sitting


def booked_turnover(cases: Sequence[Case]) -> int | None:
    """The minutes that the booking leaves after at least nine cases in ten. None if it does not show that."""
    rooms: dict[str, list[tuple[int, int]]] = {}
    for case in cases:
        if case.booked_room and case.booked_start is not None:
            rooms.setdefault(case.booked_room, []).append((case.booked_start, case.as_booked().duration))
    gaps = sorted(
        after - start - length for own in rooms.values() for (start, length), (after, _) in pairwise(sorted(own))
    )
    if len(gaps) < _LEAST_GAPS:
        return None
    gap = gaps[int(_TIGHTER_SHARE * len(gaps))]
    return max(0, gap) if gap <= _LONGEST_TURNOVER else None


def with_turnover(setup: Setup, cases: Sequence[Case], take: bool, ask: bool) -> tuple[Setup, list[Note]]:
    """A set-up that has no turnover, given the booking's if `take` is set, and a note on what was found.

    Where the booking shows none, the note says so only if both `take` and `ask` are set.
    """
    if setup.plain_units or len(cases) <= len(setup.open_rooms) or any(case.turnover is not None for case in cases):
        return setup, []
    minutes = booked_turnover(cases)
    if minutes is None and take and ask:
        return setup, [Note("The list does not show the turnover between cases, so none is planned.", TURNOVER)]
    if not minutes:
        return setup, []
    if not take:
        return setup, [Note(f"The booking leaves {minutes} min between cases, but no turnover is planned.", TURNOVER)]
    return replace(setup, turnover=minutes), [Note(f"Turnover is {minutes} min, from the booking's gaps.", TURNOVER)]


def with_objective(setup: Setup, cases: Sequence[Case]) -> Setup:
    """Overtime for a list with no weights, whose weighted cost would only reward putting the longest case last."""
    return replace(setup, objective="overtime") if equal_weights(cases) and not setup.plain_units else setup
