"""Past cases as a sparse matrix, with a column for each term that enough of them share."""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from orsched.durations.checking import Floats
from orsched.durations.habits import SMALLEST_GROUP
from orsched.intake.past import PastCase
from orsched.model.durations import BEYOND_USUAL, EVERY, FURTHEST, LENGTH, RARE, Group
from orsched.model.terms import digest, terms_of

Rows = NDArray[np.intp]
# A column's scale is how freely its weight may move: the penalty on it falls with the square.
_SCALES = {EVERY: 100, RARE: 1, LENGTH: 3, BEYOND_USUAL: 3}


class Design(NamedTuple):
    """Every case, in the columns that the training rows allow. A case's mean is its `base` times exp(row @ weights)."""

    matrix: sparse.csr_array
    base: Floats
    terms: Rows
    usual_booked: float | None


class Features:
    """`booked` is 0 for a case that had no booked minutes."""

    def __init__(self, cases: Sequence[PastCase]) -> None:
        self.took = np.array([case.minutes for case in cases], float)
        self.booked = np.array([case.booked or 0 for case in cases], float)
        kinds: dict[tuple[str | None, str | None, str | None], int] = {}
        kind_of = [kinds.setdefault((case.procedure, case.surgeon, case.specialty), len(kinds)) for case in cases]
        numbers: dict[str | None, int] = {None: 0}
        columns, ends, groups = array("i"), array("i", [0]), array("i")
        for kind in kinds:
            terms = terms_of(*kind)
            columns.extend([numbers.setdefault(term, len(numbers)) for term in terms.each()])
            ends.append(len(columns))
            groups.extend((numbers[terms.procedure], numbers[terms.own]))
        self._names = list(numbers)
        self._has = sparse.csr_array((np.ones(len(columns)), columns, ends), (len(kinds), len(numbers)))[kind_of]
        self._procedure, self._own = np.reshape(groups, (-1, 2))[kind_of].T

    def design(self, training: Rows, with_booking: bool) -> Design:
        counts = np.bincount(self._has[training].indices, minlength=len(self._names))
        terms = np.flatnonzero(counts >= SMALLEST_GROUP)
        rare = counts[self._procedure] < SMALLEST_GROUP
        values = dict.fromkeys(_SCALES, np.zeros(len(rare))) | {EVERY: np.ones(len(rare)), RARE: rare * 1.0}
        base, usual_booked = np.ones(len(rare)), None
        if with_booking:
            usual_booked = round(float(np.exp(np.log(self.booked[training]).mean())), 1)
            base = np.where(self.booked > 0, self.booked, usual_booked)
            usual = np.where(rare, base, self._means(self._procedure, self.booked, training)[self._procedure])
            values[LENGTH], values[BEYOND_USUAL] = (
                np.log(base / other).clip(-FURTHEST, FURTHEST) for other in (usual_booked, usual)
            )
        dense = sparse.csr_array(np.column_stack([values[name] * scale for name, scale in _SCALES.items()]))
        return Design(sparse.hstack([dense, self._has[:, terms]], "csr"), base, terms, usual_booked)

    def named(self, design: Design, weights: Floats) -> dict[str, float]:
        """The weights as `Durations` keeps them."""
        names = [*_SCALES, *(digest(str(self._names[term])) for term in design.terms)]
        scales = np.r_[list(_SCALES.values()), np.ones(len(design.terms))]
        return dict(zip(names, (weights * scales).round(4).tolist(), strict=True))

    def groups(self, rows: Rows) -> dict[str, Group]:
        found = {}
        for group in (self._procedure, self._own):
            counts = np.bincount(group[rows], minlength=len(self._names))
            took, booked = (self._means(group, minutes, rows).round() for minutes in (self.took, self.booked))
            for term in np.flatnonzero(counts >= SMALLEST_GROUP):
                if name := self._names[term]:
                    found[digest(name)] = Group(int(counts[term]), int(took[term]), int(booked[term]))
        return found

    def _means(self, group: Rows, minutes: Floats, rows: Rows) -> Floats:
        size = len(self._names)
        return np.bincount(group[rows], minutes[rows], size) / np.bincount(group[rows], minlength=size).clip(1)
