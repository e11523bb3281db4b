"""What a history shows beside durations: turnover, when first cases start, and what is booked too short."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from orsched.intake.past import PastCase

SMALLEST_GROUP = 5  # nothing is learnt of fewer cases, so that no figure is one patient's
_LONGEST_TURNOVER = 90  # a longer gap is an idle room
_MORNING = range(6 * 60, 10 * 60)
_FURTHEST_FROM_BOOKED = 120
_ENOUGH_TIMES = 10


class Habits(NamedTuple):
    """Each is None where the times do not show it."""

    turnover: int | None
    first_start: int | None
    late_start: int | None


class Shortfall(NamedTuple):
    """A procedure's cases, how many of them outlasted their booking, and their mean minutes."""

    procedure: str
    cases: int
    overran: int
    booked: float
    took: float


def habits(cases: Sequence[PastCase]) -> Habits:
    lists: dict[tuple[str, str], list[tuple[int, int, int]]] = defaultdict(list)
    for case in cases:
        # Times that do not span the duration are those of the operation, and not of the room.
        if case.date and case.room and case.start is not None and case.minutes:
            end = case.start + case.minutes
            if case.end is None or abs(case.end - end) <= 1:
                lists[case.date, case.room].append((case.start, end, case.booked_start or -_FURTHEST_FROM_BOOKED))
    gaps, firsts = [], []
    for times in map(sorted, lists.values()):
        gaps += [gap for one, two in pairwise(times) if 0 <= (gap := two[0] - one[1]) <= _LONGEST_TURNOVER]
        firsts += [(start, start - booked) for start, _, booked in times if start in _MORNING][:1]
    delays = [delay for _, delay in firsts if abs(delay) <= _FURTHEST_FROM_BOOKED]
    return Habits(
        round(fmean(gaps)) if len(gaps) >= _ENOUGH_TIMES else None,
        round(median(start for start, _ in firsts)) if len(firsts) >= _ENOUGH_TIMES else None,
        round(median(delays)) if len(delays) >= _ENOUGH_TIMES else None,
    )


def under_booked(cases: Sequence[PastCase], most: int = 10) -> list[Shortfall]:
    """By how many more of a procedure's cases ran over than did not."""
    groups: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
    for case in cases:
        if case.procedure and case.booked and case.minutes:
            groups[case.procedure.casefold()].append((case.procedure, case.booked, case.minutes))
    found = []
    for group in (group for group in groups.values() if len(group) >= SMALLEST_GROUP):
        names, booked, took = zip(*group, strict=True)
        overran = sum(actual > planned for _, planned, actual in group)
        if 2 * overran > len(group) and fmean(took) >= fmean(booked) + 1:
            found.append(
                Shortfall(Counter(names).most_common(1)[0][0], len(group), overran, fmean(booked), fmean(took))
            )
    return sorted(found, key=lambda one: (one.cases - 2 * one.overran, one.booked - one.took))[:most]
