"""What a history taught about durations, its file, and what it expects of a coming case."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from orsched.model import records
from orsched.model.case import Case
from orsched.model.errors import InputError, shown
from orsched.model.fields import as_flag, as_number, as_whole, settle
from orsched.model.limits import MAX_CV, MAX_DURATION, MAX_TIME
from orsched.model.terms import CaseTerms, digest, terms_of
from orsched.model.words import count, span

if TYPE_CHECKING:
    from orsched.model.day import Day

KIND = "orsched durations"
FORMAT = 1
# The terms that are no text. Their values are given by `Durations._values`.
EVERY, RARE, LENGTH, BEYOND_USUAL = "every case", "rare procedure", "booked length", "booked beyond the usual"
FURTHEST = 1.5  # the log of how much longer or shorter than usual a booking is taken to be, at most
LEAST_CV = 0.02
_LARGEST_EFFECT = 100
_MOST_CASES = 10**9
_PLACE = "The learnt durations"


class Effect(NamedTuple):
    """What a term adds to the log of the mean, and to the log of the lognormal's sigma."""

    mean: float
    spread: float


class Group(NamedTuple):
    """Past cases of one procedure, with their mean actual and booked minutes. `booked` is 0 if none was booked."""

    cases: int
    took: float
    booked: float


@dataclass(frozen=True)
class Estimate:
    """The mean and the coefficient of variation, and the past cases most like this one, if there were enough."""

    minutes: int
    cv: float
    alike: int = 0
    alike_took: int | None = None

    @property
    def evidence(self) -> str:
        return f"{self.alike:,} like it took {self.alike_took}" if self.alike else "too few like it in the history"


@dataclass(frozen=True)
class Durations:
    """Durations learnt from a number of `cases`. `effects` and `groups` are keyed by the digests of terms.

    `usual_booked` is None where the history had no booked minutes. `unseen_cv` is for a case that only its booking
    says anything about. Unless they are `better` than the booked ones, a case keeps its duration and only gains a cv.
    First cases began at `first_start`, which was `late_start` minutes after their booked time.
    """

    cases: int
    effects: Mapping[str, Effect] = field(repr=False)
    groups: Mapping[str, Group] = field(repr=False)
    unseen_cv: float
    usual_booked: float | None = None
    better: bool = True
    turnover: int | None = None
    first_start: int | None = None
    late_start: int | None = None
    generated: bool = False

    def __post_init__(self) -> None:
        settle(self, "cases", as_whole, _PLACE, 1, _MOST_CASES)
        settle(self, "unseen_cv", as_number, _PLACE, 0, MAX_CV)
        settle(self, "usual_booked", as_number, _PLACE, 1, MAX_DURATION)
        settle(self, "turnover", as_whole, _PLACE, 0, MAX_DURATION)
        settle(self, "first_start", as_whole, _PLACE, 0, MAX_TIME)
        settle(self, "late_start", as_whole, _PLACE, -MAX_DURATION, MAX_DURATION)
        for name in ("better", "generated"):
            settle(self, name, as_flag, _PLACE)
        if EVERY not in self.effects:
            raise InputError(f"{_PLACE} have no effect for '{EVERY}'.")

    def estimate(self, case: Case) -> Estimate:
        """From the case's booked duration, whatever it is planned with now."""
        found = self.forecast(terms_of(case.procedure, case.surgeon, case.specialty), case.as_booked().duration)
        return replace(found, minutes=max(found.minutes, case.prep + case.wrap_up + 1))

    def forecast(self, terms: CaseTerms, booked: int | None) -> Estimate:
        procedure, own = (self.groups.get(digest(term)) if term else None for term in (terms.procedure, terms.own))
        unseen = not self._knows_procedure(terms)
        if booked and (not self.better or (self.usual_booked is None and unseen)):
            minutes, cv = float(booked), self.unseen_cv
        else:
            minutes, cv = self._modelled(terms, procedure, booked)
        alike = own or procedure
        return Estimate(
            min(MAX_DURATION, max(1, round(minutes))),
            round(min(MAX_CV, max(cv, LEAST_CV, self.unseen_cv if unseen and self.groups else 0)), 3),
            *((alike.cases, round(alike.took)) if alike else ()),
        )

    def _knows_procedure(self, terms: CaseTerms) -> bool:
        """By its name, or by most of its words."""
        named = terms.procedure is not None and digest(terms.procedure) in self.groups
        return named or 2 * sum(digest(word) in self.effects for word in terms.words) > len(terms.words)

    def _knows(self, case: Case) -> bool:
        """A surgeon's name may be a code that any hospital has, so it counts only where the procedure says little."""
        terms = terms_of(case.procedure, case.surgeon, case.specialty)
        if self._knows_procedure(terms):
            return True
        team = terms.surgeon or terms.specialty
        in_doubt = not (terms.procedure and self.groups) or any(digest(word) in self.effects for word in terms.words)
        return in_doubt and team is not None and digest(team) in self.effects

    @property
    def _has_terms(self) -> bool:
        return bool(self.groups or self.effects.keys() - {EVERY, RARE, LENGTH, BEYOND_USUAL})

    def suits(self, cases: Sequence[Case]) -> bool:
        """Whether the history knows at least half of the list. One that names nothing cannot be told from any list."""
        return not self._has_terms or 2 * sum(map(self._knows, cases)) >= len(cases)

    def _modelled(self, terms: CaseTerms, procedure: Group | None, booked: int | None) -> tuple[float, float]:
        """CaseTerms that too few cases had add nothing, which leaves the wider ones and at last the booking's bias."""
        values = dict.fromkeys((EVERY, *map(digest, terms.each())), 1.0) | {RARE: float(procedure is None)}
        base = 1.0
        if self.usual_booked:
            usual = procedure.booked if procedure else 0
            base = booked or usual or self.usual_booked
            values[LENGTH] = _log_ratio(base, self.usual_booked)
            values[BEYOND_USUAL] = _log_ratio(base, usual) if usual else 0
        found = [(self.effects[term], value) for term, value in values.items() if term in self.effects]
        log_mean = min(sum(effect.mean * value for effect, value in found), 20)
        sigma = math.exp(min(sum(effect.spread * value for effect, value in found), 1))
        return base * math.exp(log_mean), math.sqrt(math.expm1(sigma**2))

    def learnt(self, case: Case) -> Case:
        """With the learnt duration and cv. A cv of its own stands, and so does a duration that overrules the booked."""
        estimate = self.estimate(case)
        cv = estimate.cv if case.cv is None else case.cv
        if case.booked_duration is not None:
            return replace(case, cv=cv)
        return replace(case, duration=estimate.minutes, booked_duration=case.duration, cv=cv)

    def apply(self, day: Day) -> Day:
        """The day with each case's learnt mean as its `duration`, a `cv`, and its `booked_duration`.

        A day that is unlike the history keeps its booked durations.
        """
        cases = tuple(map(afresh, day.cases))
        return replace(day, cases=tuple(map(self.learnt, cases)) if self.suits(cases) else cases)

    def coverage(self, *lists: Sequence[Case]) -> str:
        """How many of these days' cases the history knows, and which days are therefore not corrected."""
        if not self._has_terms:
            return "The history has no recurring procedure or surgeon, so it cannot tell whether the list is like it."
        cases = [case for one in lists for case in one]
        known = f"The history knows {sum(map(self._knows, cases)):,} of {count(len(cases), 'case')}."
        if not (unlike := sum(not self.suits(one) for one in lists)):
            return known
        if unlike == len(lists):
            return f"{known} The list is unlike it, so the booked durations are kept."
        return f"{known} The booked durations are kept on {count(unlike, 'day')} whose list is unlike it."

    def effect_on(self, cases: Sequence[Case]) -> str:
        """What planning with these durations does to the cases that have them."""
        if not self.better:
            return "The learnt durations were no better than the booked ones, so only their variation is used."
        planned, booked = sum(case.duration for case in cases), sum(case.as_booked().duration for case in cases)
        return f"Learnt durations add up to {span(planned)}, against {span(booked)} booked."

    def to_dict(self) -> dict[str, Any]:
        values = records.dump(self, always=("better",))
        tables = {name: {key: list(row) for key, row in values.pop(name).items()} for name in ("effects", "groups")}
        return {"kind": KIND, "format": FORMAT} | values | tables

    @classmethod
    def from_dict(cls, data: object) -> Durations:
        """Raises `InputError` for data that is damaged, newer or of another kind."""
        if not isinstance(data, Mapping) or data.get("kind") != KIND:
            raise InputError("The file holds no learnt durations. Make one on the History page or with orsched learn.")
        if records.require_format(data, "The file of learnt durations", FORMAT) is None:
            raise InputError("The file of learnt durations has no format number.")
        try:
            values, _ = records.split(cls, data, "It")
            effects = _rows(values["effects"], "effects", [(-_LARGEST_EFFECT, _LARGEST_EFFECT)] * 2)
            groups = _rows(values["groups"], "groups", [(1, _MOST_CASES), (1, MAX_DURATION), (0, MAX_DURATION)])
            values["effects"] = {key: Effect(*row) for key, row in effects.items()}
            values["groups"] = {key: Group(int(cases), *means) for key, (cases, *means) in groups.items()}
            return cls(**values)
        except InputError as error:
            raise InputError(f"The file of learnt durations is damaged. {error}") from None


def afresh(case: Case) -> Case:
    """Without what was learnt for it before."""
    return case if case.booked_duration is None else replace(case.as_booked(), cv=None)


def _log_ratio(minutes: float, usual: float) -> float:
    return min(FURTHEST, max(-FURTHEST, math.log(minutes / usual)))


def _rows(data: object, name: str, ranges: list[tuple[int, int]]) -> dict[str, list[float]]:
    rows = {}
    for key, row in records.as_mapping(data, f"Its {name}").items():
        place = f"The entry {shown(key)} of its {name}"
        if len(numbers := records.as_list(row, place)) != len(ranges):
            raise InputError(f"{place} must hold {len(ranges)} numbers, not {len(numbers)}.")
        rows[key] = [as_number(value, place, *limits) for value, limits in zip(numbers, ranges, strict=True)]
    return rows
