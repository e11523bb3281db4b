"""From a history to its learnt durations, with their check and all that there is to tell about them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from orsched.durations.checking import Check, check, mostly_booked
from orsched.durations.habits import Shortfall, habits, under_booked
from orsched.intake.account import CANCELLED
from orsched.intake.choices import Choices, Note
from orsched.intake.oddities import night_starts, odd_lengths, require_plausible
from orsched.intake.past import IMPOSSIBLE, NO_ACTUAL, Past, PastCase
from orsched.model import InputError
from orsched.model.durations import Durations
from orsched.model.words import clock, count, listing

FEWEST_CASES = 30
_IMPOSSIBLE_RATIO = 10  # of actual to booked minutes, either way
_ODD_RATIO = 3  # the same, for the median case
_NOT_BOOKED, _TOO_LATE = "with no booked minutes", "on or after {}"


@dataclass(frozen=True, eq=False)
class Learning:
    """The `durations` to plan with, and their `check`. `left_out` counts the other rows of the history, by reason.

    Only `durations` is ever saved: `cases` are the history's own.
    """

    durations: Durations
    check: Check
    under_booked: Sequence[Shortfall]
    left_out: Mapping[str, int]
    columns: Mapping[str, str]
    notes: Sequence[Note] = field(repr=False)
    headers: Sequence[str] = field(repr=False)
    cases: Sequence[PastCase] = field(repr=False)

    @property
    def account(self) -> str:
        return f"Learnt from {count(self.durations.cases, 'case')}.{_left_out_text(self.left_out)}"

    def under_booked_rows(self) -> list[dict[str, object]]:
        return [
            {
                "Procedure": one.procedure,
                "Cases": one.cases,
                "Ran over": f"{one.overran / one.cases:.0%}",
                "Booked (min)": round(one.booked),
                "Took (min)": round(one.took),
            }
            for one in self.under_booked
        ]


def study(
    past: Past,
    before: str | None,
    planned: str | None,
    progress: Callable[[float], None],
    choices: Choices | None = None,
) -> Learning:
    """With `before`, only cases of earlier dates are known. Those of the date being `planned` never are."""
    left_out, cases = Counter(past.skipped), []
    for case in past.cases:
        if reason := _reason_to_leave_out(case, before, planned):
            left_out[reason] += 1
        else:
            cases.append(case)
    _require_enough(cases, left_out)
    require_plausible(_oddities(past, cases, left_out), choices or Choices())
    durations, checked = learn_from(cases, progress)
    left_out[_NOT_BOOKED] = len(cases) - durations.cases
    return Learning(durations, checked, under_booked(cases), +left_out, past.columns, past.notes, past.headers, cases)


def learn_from(
    cases: Sequence[PastCase], progress: Callable[[float], None] = lambda share: None
) -> tuple[Durations, Check]:
    from orsched.durations.fitting import fit, one_cv  # SciPy takes a while to import

    checked = check(cases, fit, lambda share: progress(share / 2))
    durations = fit(cases, lambda share: progress((1 + share) / 2))
    if not checked.better:
        misses = [case.minutes / case.booked for case in cases if case.minutes and case.booked]
        durations = replace(durations, unseen_cv=one_cv(np.log(misses)))
    return replace(durations, better=checked.better, **habits(cases)._asdict()), checked


def habit_sentences(durations: Durations) -> dict[str, str]:
    """By the field that each is about."""
    sentences = {}
    if durations.turnover is not None:
        sentences["turnover"] = f"Turnover took {durations.turnover} min on average."
    if durations.first_start is not None:
        late = durations.late_start
        how = "" if late is None else f", {abs(late)} min {'late' if late > 0 else 'early'}" if late else ", on time"
        sentences["first_start"] = f"First cases usually started at {clock(durations.first_start)}{how}."
    return sentences


def _reason_to_leave_out(case: PastCase, before: str | None, planned: str | None) -> str | None:
    if planned and case.date == planned:
        return "on the day being planned"
    if before and (case.date is None or case.date >= before):
        return _TOO_LATE.format(before) if case.date else "with no date"
    if case.minutes and case.booked and not 1 / _IMPOSSIBLE_RATIO <= case.minutes / case.booked <= _IMPOSSIBLE_RATIO:
        return IMPOSSIBLE
    return case.fault


def _oddities(past: Past, cases: Sequence[PastCase], left_out: Mapping[str, int]) -> Iterator[str]:
    """Cases that come after the last one with a duration have yet to happen, and are no loss."""
    columns, last = past.columns, max(case.date or "" for case in past.cases if case.minutes)
    coming = sum(case.fault == NO_ACTUAL and (case.date or "") > last for case in past.cases)
    lost = {reason: left_out.get(reason, 0) for reason in (IMPOSSIBLE, NO_ACTUAL, CANCELLED)}
    lost[NO_ACTUAL] = max(0, lost[NO_ACTUAL] - coming)
    source = columns.get("actual") or f"{columns.get('actual_end')} minus {columns.get('actual_start')}"
    if sum(lost.values()) > len(cases) or 3 * lost[IMPOSSIBLE] > len(cases):
        rows = len(cases) + sum(lost.values())
        yield f"By {source}, only {len(cases):,} of {rows:,} cases can be learnt from.{_left_out_text(+Counter(lost))}"
    yield from odd_lengths([case.minutes for case in cases if case.minutes], source)
    yield from night_starts([case.start for case in cases if case.start is not None], columns.get("actual_start", ""))
    ratios = [case.minutes / case.booked for case in cases if case.minutes and case.booked]
    if len(ratios) >= FEWEST_CASES and not 1 / _ODD_RATIO <= (ratio := float(np.median(ratios))) <= _ODD_RATIO:
        yield f"By {source}, the usual case took {ratio:.0%} of its booked time."


def _require_enough(cases: Sequence[PastCase], left_out: Mapping[str, int]) -> None:
    if len(cases) < FEWEST_CASES:
        raise InputError(
            f"The history has {count(len(cases), 'case')} with an actual duration, which is too few to learn from. "
            f"It takes at least {FEWEST_CASES}, and a few hundred do much better.{_left_out_text(left_out)}"
        )
    if not mostly_booked(cases) and not any(case.procedure for case in cases):
        raise InputError("The history has neither booked minutes nor procedures, so nothing tells its cases apart.")
    if all(case.minutes == case.booked for case in cases):
        raise InputError("Every case took exactly its booked minutes, so this looks like a booking and not a history.")


def _left_out_text(left_out: Mapping[str, int]) -> str:
    reasons = [
        f"{rows:,} {reason}" if reason[:2] != "a " else f"{rows:,} as {reason}" for reason, rows in left_out.items()
    ]
    return f" Left out: {listing(reasons, 20)}." if reasons else ""
