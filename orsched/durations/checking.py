"""How learnt durations do on cases that the fit has not seen, beside the booked ones."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import compress, pairwise

import numpy as np
from numpy.typing import NDArray

from orsched.intake.past import PastCase
from orsched.model.durations import Durations
from orsched.model.prices import USUAL_CV
from orsched.model.terms import terms_of
from orsched.model.words import count

Floats = NDArray[np.float64]
Fit = Callable[[Sequence[PastCase], Callable[[float], None]], Durations]
Z_90 = 1.2816
_PARTS = 5
_FEW_CASES = 1000  # below this one fifth says too little, so several parts are tested in turn
_CLEAR_GAIN, _SLIGHT_LOSS, _CLEARLY_LESS_BIAS = 0.98, 1.03, 0.07
_BEYOND_CHANCE = 2.6  # standard errors, which chance exceeds about once in 200


@dataclass(frozen=True)
class Score:
    """The mean absolute error in minutes; the total against the actual total, less 1; the share within the 90% time."""

    error: float
    bias: float
    within_90: float

    @classmethod
    def of(cls, mean: Floats, cv: Floats | float, took: Floats) -> "Score":
        sigma = np.sqrt(np.log1p(np.square(cv)))
        within = took <= mean * np.exp(Z_90 * sigma - sigma**2 / 2)
        return cls(float(np.abs(mean - took).mean()), float(mean.sum() / took.sum() - 1), float(within.mean()))


@dataclass(frozen=True, eq=False)
class Check:
    """The minutes of each tested case. `since` is the first date tested, if the latest cases were."""

    took: Floats = field(repr=False)
    forecast: Floats = field(repr=False)
    cv: Floats = field(repr=False)
    booking: Floats | None = field(repr=False)
    since: str | None

    @cached_property
    def learnt(self) -> Score:
        return Score.of(self.forecast, self.cv, self.took)

    @cached_property
    def booked(self) -> Score | None:
        """With the variation that the Risk page assumes for a case that has none of its own."""
        return None if self.booking is None else Score.of(self.booking, USUAL_CV, self.took)

    @property
    def closer(self) -> bool:
        if self.booking is None or self.booked is None:
            return False
        gains = np.abs(self.booking - self.took) - np.abs(self.forecast - self.took)
        return self.learnt.error < _CLEAR_GAIN * self.booked.error and _above_zero(gains)

    @property
    def better(self) -> bool:
        """Clearly closer; or as close, with totals that are clearly truer. Also true with no booking to beat.

        Either gain must be more than chance gives on so many cases.
        """
        if self.booking is None or self.booked is None or self.closer:
            return True
        as_close = self.learnt.error <= _SLIGHT_LOSS * self.booked.error
        truer = abs(self.learnt.bias) + _CLEARLY_LESS_BIAS <= abs(self.booked.bias)
        return as_close and truer and _above_zero(np.sign(self.booked.bias) * (self.booking - self.took))

    @property
    def verdict(self) -> str:
        learnt, booked = self.learnt, self.booked
        if booked is None:
            return f"Learnt durations miss by {learnt.error:.0f} min a case. There are no booked ones to compare with."
        misses = f"miss by {learnt.error:.0f} min a case, and booked ones by {booked.error:.0f}"
        if self.closer:
            return f"Learnt durations are {1 - learnt.error / booked.error:.0%} closer: they {misses}."
        if self.better:
            return f"Learnt durations are not clearly closer case by case, but add up truer: they {misses}."
        if learnt.error < _CLEAR_GAIN * booked.error:
            return f"Learnt durations are no better than chance allows: they {misses}. The booked ones are kept."
        return f"Learnt durations are no better: they {misses}. The booked ones are kept."

    @property
    def method(self) -> str:
        tested = count(len(self.took), "case")
        if self.since:
            return f"Tested on the latest {tested}, from {self.since}, each forecast from earlier days alone."
        return f"Tested on {tested}, each forecast by a fit that had not seen it."

    def rows(self) -> list[dict[str, object]]:
        return [
            {
                "Durations": name,
                "Mean absolute error": f"{score.error:.1f} min",
                "Total against actual": f"{score.bias:+.1%}",
                "Within the 90% time": f"{score.within_90:.0%}",
            }
            for name, score in (("Booked", self.booked), ("Learnt", self.learnt))
            if score
        ]


def _above_zero(values: Floats) -> bool:
    """Whether their mean is, by more than chance."""
    return len(values) > 1 and bool(values.mean() > _BEYOND_CHANCE * values.std(ddof=1) / np.sqrt(len(values)))


def mostly_booked(cases: Sequence[PastCase]) -> bool:
    return 2 * sum(bool(case.booked) for case in cases) >= len(cases)


def check(cases: Sequence[PastCase], fit: Fit, progress: Callable[[float], None]) -> Check:
    """Where most cases were booked, only those are tested, so that both are judged on the same."""
    with_booking = mostly_booked(cases)
    cases = [case for case in cases if case.booked or not with_booking]
    by_date = list(_by_date(cases))
    splits, terms, found = by_date or list(_at_random(cases)), cache(terms_of), []
    for done, (known, unseen) in enumerate(splits):
        durations = fit(known, lambda share, done=done: progress((done + share) / len(splits)))  # type: ignore[misc]
        forecast = cache(durations.forecast)
        for case in unseen:
            estimate = forecast(terms(case.procedure, case.surgeon, case.specialty), case.booked)
            found.append((case.minutes, estimate.minutes, estimate.cv, case.booked or 0))
    took, minutes, cv, booked = np.array(found, float).T
    since = min(str(case.date) for case in by_date[0][1]) if by_date else None
    return Check(took, minutes, cv, booked if with_booking else None, since)


def _by_date(cases: Sequence[PastCase]) -> Iterator[tuple[list[PastCase], list[PastCase]]]:
    """The latest fifth, or of few cases the latest half in steps, in whole days. Nothing if too few days are known."""
    dates = sorted(case.date for case in cases if case.date)
    if 2 * len(dates) < len(cases):
        return
    shares = (0.5, 0.6, 0.7, 0.8, 0.9) if len(dates) < _FEW_CASES else (1 - 1 / _PARTS,)
    firsts = sorted({dates[int(share * len(dates))] for share in shares})
    if 3 * dates.index(firsts[0]) < len(cases):
        return
    dated = [(case.date, case) for case in cases if case.date]
    for first, beyond in pairwise([*firsts, "9999-99"]):
        yield [case for date, case in dated if date < first], [case for date, case in dated if first <= date < beyond]


def _at_random(cases: Sequence[PastCase]) -> Iterator[tuple[list[PastCase], list[PastCase]]]:
    parts = np.random.default_rng(1).permutation(len(cases)) % _PARTS
    for part in range(_PARTS if len(cases) < _FEW_CASES else 1):
        yield list(compress(cases, parts != part)), list(compress(cases, parts == part))
