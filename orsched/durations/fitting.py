"""Ridge regression with a log link, for each case's mean and then for its spread."""

import datetime
import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from orsched.durations.checking import Z_90, Floats, mostly_booked
from orsched.durations.features import Design, Features, Rows
from orsched.intake.past import PastCase
from orsched.model.durations import EVERY, LEAST_CV, Durations, Effect
from orsched.model.limits import MAX_CV
from orsched.model.prices import USUAL_CV

# A penalty is about how many cases a term needs before it gets half of its own effect.
_PENALTIES = (100, 30, 10, 4, 1.5, 0.5, 0.1)
_SPREAD_PENALTY = 40
_FOLDS, _ENOUGH_HELD_OUT, _MOST_FOR_TUNING = 5, 3000, 15_000
_STEPS = 4
_WILDEST = 4  # a case counts as at most this many times what was expected
_HALF_LIFE_DAYS, _LEAST_WEIGHT = 365, 0.2
_QUANTILE_NEEDS = 100  # with this many cases their 90% point counts as much as the lognormal's


def fit(cases: Sequence[PastCase], progress: Callable[[float], None] = lambda share: None) -> Durations:
    """If at least half the cases have booked minutes, it learns how those are wrong, from those cases."""
    features, recency = Features(cases), _recency(cases)
    with_booking = mostly_booked(cases)
    rows = np.flatnonzero(features.booked) if with_booking else np.arange(len(cases))
    shuffled, took = np.random.default_rng(0).permutation(rows), features.took
    progress(0.3)
    penalty = _best_penalty(_Folds(features, shuffled[:_MOST_FOR_TUNING], recency, with_booking))
    progress(0.5)
    folds = _Folds(features, shuffled, recency, with_booking)
    held_out, expected = folds.held_out, folds.forecasts(penalty)
    progress(0.75)
    design = features.design(rows, with_booking)
    mean = _regress(design.matrix[rows], design.base[rows], took[rows], recency[rows], penalty)
    spread = _spread(design, held_out, np.log(took[held_out] / expected), recency[held_out])
    means, spreads = (features.named(design, weights) for weights in (mean, spread))
    effects = {name: Effect(means[name], spreads[name]) for name in means}
    if with_booking:
        corrected = features.booked[rows] * took[rows].sum() / features.booked[rows].sum()
        unseen_cv = one_cv(np.log(took[rows] / corrected))
    else:
        unseen_cv = max(USUAL_CV, one_cv(np.log(took[held_out] / expected)))
    # In the order of their digests, since the order of first appearance would tell of single cases.
    effects = {EVERY: effects[EVERY]} | dict(sorted(effects.items()))
    return Durations(len(rows), effects, dict(sorted(features.groups(rows).items())), unseen_cv, design.usual_booked)


class _Folds:
    """Cross-validation, with only as many folds as it takes to hold out enough cases."""

    def __init__(self, features: Features, shuffled: Rows, recency: Floats, with_booking: bool) -> None:
        self._features, self._recency = features, recency
        parts = [shuffled[at::_FOLDS] for at in range(_FOLDS)]
        self._folds = []
        for at in range(min(_FOLDS, math.ceil(_ENOUGH_HELD_OUT / len(parts[0])))):
            training = np.concatenate(parts[:at] + parts[at + 1 :])
            matrix, base, *_ = features.design(training, with_booking)
            self._folds.append((training, matrix[training], base[training], matrix[parts[at]], base[parts[at]]))
        self.held_out = np.concatenate(parts[: len(self._folds)])
        self.took = features.took[self.held_out]
        self._last: list[Floats | None] = [None] * len(self._folds)

    def forecasts(self, penalty: float) -> Floats:
        found = []
        for at, (rows, matrix, base, unseen, unseen_base) in enumerate(self._folds):
            weights = _regress(matrix, base, self._features.took[rows], self._recency[rows], penalty, self._last[at])
            self._last[at] = weights
            found.append(unseen_base * np.exp(unseen @ weights))
        return np.concatenate(found)


def _best_penalty(folds: _Folds) -> float:
    """From the strongest down, for as long as the held-out cases are forecast better."""
    errors: dict[float, float] = {}
    for penalty in _PENALTIES:
        errors[penalty] = np.abs(folds.forecasts(penalty) - folds.took).mean()
        if errors[penalty] > 1.002 * min(errors.values()):
            break
    return min(errors, key=errors.__getitem__)


def _regress(
    matrix: sparse.csr_array, base: Floats, seen: Floats, trust: Floats, penalty: float, start: Floats | None = None
) -> Floats:
    """Poisson regression by Newton's method. It fits means, where least squares on the logs would fit medians.

    The first column is constant, and is set so that the totals agree.
    """
    weights = np.zeros(matrix.shape[1]) if start is None else start.copy()
    transposed, constant = matrix.T, matrix[0, 0]
    squares, trust = transposed.power(2), trust / np.average(seen, weights=trust) / trust.mean()
    if start is None:
        weights[0] = np.log(np.median(seen / base)) / constant
    for _ in range(_STEPS if start is None else _STEPS // 2):
        expected = base * np.exp(matrix @ weights)
        slope = transposed @ (trust * (np.minimum(seen, _WILDEST * expected) - expected)) - penalty * weights
        # The greater of the two keeps a step from overshooting where a group is far above its forecast.
        curvature = trust * np.maximum(expected, np.minimum(seen, _WILDEST * expected))
        weights += _newton_step(matrix, curvature, squares @ curvature, penalty, slope)
    expected = base * np.exp(matrix @ weights)
    weights[0] += np.log(trust @ np.minimum(seen, _WILDEST * expected) / (trust @ expected)) / constant
    return weights


def _newton_step(
    matrix: sparse.csr_array, curvature: Floats, diagonal: Floats, penalty: float, slope: Floats
) -> Floats:
    transposed, size = matrix.T, len(slope)
    scale = (diagonal + penalty) ** -0.5

    def times(step: Floats) -> Floats:
        return scale * (transposed @ (curvature * (matrix @ (scale * step))) + penalty * scale * step)

    return scale * cg(LinearOperator((size, size), times, dtype=float), scale * slope, rtol=0.01, maxiter=100)[0]


def _spread(design: Design, rows: Rows, misses: Floats, trust: Floats) -> Floats:
    """The weights of the log of sigma, from the logs of actual over forecast minutes of cases that were held out."""
    matrix = design.matrix[rows]
    weights = _regress(matrix, np.ones(len(rows)), _sizes(misses), trust, _SPREAD_PENALTY)
    weights[0] += np.log(_stretch(misses, np.exp(matrix @ weights))) / matrix[0, 0]
    return weights


def _sizes(misses: Floats) -> Floats:
    return np.abs(misses - np.median(misses)).clip(LEAST_CV / 10, 1.5)


def _stretch(misses: Floats, sizes: Floats) -> float:
    """The factor from the mean size of a miss to the sigma at which nine cases in ten end within their 90% time."""
    if_lognormal, factors = math.sqrt(math.pi / 2), np.geomspace(0.5, 3, 80)
    sigmas = ((factor * sizes).clip(max=Z_90) for factor in factors)
    covered = np.array([np.mean(misses <= Z_90 * sigma - sigma**2 / 2) for sigma in sigmas])
    found = factors[np.argmin(np.abs(covered - 0.9))]
    return float(np.average([found, if_lognormal], weights=[len(misses), _QUANTILE_NEEDS]))


def one_cv(misses: Floats) -> float:
    """The cv for all cases, from the logs of their actual over their forecast minutes."""
    size = _sizes(misses).mean()
    sigma = size * _stretch(misses, np.full(len(misses), size))
    return round(min(MAX_CV, max(LEAST_CV, math.sqrt(math.expm1(sigma**2)))), 3)


def _recency(cases: Sequence[PastCase]) -> Floats:
    """Teams and techniques change, so older cases count less."""
    days = {date: datetime.date.fromisoformat(date).toordinal() for date in {case.date for case in cases} if date}
    if not days:
        return np.ones(len(cases))
    oldest = min(days.values())
    dated = np.array([days[case.date] if case.date else oldest for case in cases])
    # A mistyped year must not make every other case old.
    return (0.5 ** ((np.quantile(dated, 0.95) - dated) / _HALF_LIFE_DAYS)).clip(_LEAST_WEIGHT, 1)
