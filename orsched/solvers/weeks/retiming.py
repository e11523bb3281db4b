"""Changing an allocation until each of its dates can be timed."""

import itertools

import numpy as np

from orsched.kernels.common.jit import Flags
from orsched.kernels.common.rng import new_state
from orsched.model import InputError
from orsched.model.horizon.usage import Usage
from orsched.solvers.result import Result
from orsched.solvers.weeks.encoding import HorizonEncoding
from orsched.solvers.weeks.local_search import Individual, LocalSearch
from orsched.solvers.weeks.refusal import require_placed
from orsched.solvers.weeks.timing import Clash, Timer

_ROUND_SHARE = 0.75  # of the time that is left; the rest is for the dates that then change
_FILLING_ROUNDS = 4  # in which optional cases may come to a date, and so bring new clashes


def pinned_elsewhere(encoding: HorizonEncoding) -> Flags:
    """By case and session, whether the case is pinned to another room. No date could be timed so."""
    barred = np.zeros((len(encoding.cases), encoding.waiting), bool)
    rooms = np.array([session.room for session in encoding.sessions], object)
    for at, case in enumerate(encoding.cases):
        if case.pinned_room:
            barred[at] = rooms != case.pinned_room
    return barred


class Retiming:
    """One case of each clash is barred from its date, and the allocation is mended. Bars only grow, so this ends.

    `reasons` says, by id, why each such case had to leave.
    """

    def __init__(self, encoding: HorizonEncoding, timer: Timer, seed: int) -> None:
        self._encoding, self._timer, self._seed = encoding, timer, seed
        self.reasons: dict[str, str] = {}

    def run(self, best: Individual) -> tuple[Individual, dict[str, Result]]:
        horizon = self._encoding.horizon
        days: dict[str, Result] = {}
        timed: dict[str, object] = {}
        for turn in itertools.count(1):
            usage = Usage(horizon, self._encoding.allocation(best.session))
            lists = {date: _contents(usage, date) for date in usage.cases_on}
            changed = [date for date, own in lists.items() if timed.get(date) != own]
            found, clashes = self._timer.run(usage, changed, _ROUND_SHARE)
            days, timed = days | found, timed | {date: lists[date] for date in found}
            if not clashes:
                return best, {date: days[date] for date in lists}
            barred = self._barred(clashes)
            if turn > _FILLING_ROUNDS or self._timer.watch.interruption():
                barred |= self._other_dates(best)
            self._encoding = self._encoding.without(barred)
            best = LocalSearch(self._encoding).mended(best.session, new_state(self._seed, turn))
            require_placed(self._encoding, best, self.reasons)
        raise AssertionError

    def _other_dates(self, best: Individual) -> Flags:
        """By case and session, whether an optional case would change its date."""
        cases, dates = self._encoding.problem.cases, self._encoding.problem.sessions.date
        return (dates[best.session, None] != dates[:-1]) & (cases.required[:, None] == 0)

    def _barred(self, clashes: dict[str, list[Clash]]) -> Flags:
        encoding, dates = self._encoding, self._encoding.horizon.dates
        date_of = encoding.problem.sessions.date[:-1]
        barred = np.zeros((len(encoding.cases), encoding.waiting), bool)
        for date, own in clashes.items():
            leaving: set[str] = set()
            for clash in own:
                if leaving.isdisjoint(clash.cases):
                    leaving.add(case_id := self._easiest_to_move(clash, date))
                    self.reasons[case_id] = f"It could not be timed on {date}. {clash.reason}"
            for case_id in leaving:
                at = encoding.index[case_id]
                barred[at] = date_of == dates.index(date)
                if not self._timer.fits_alone(case_id, date):  # then other dates may well be the same
                    for other in np.flatnonzero(np.isfinite(encoding.problem.cost[at, :-1])):
                        barred[at] |= (date_of == other) & (not self._timer.fits_alone(case_id, dates[other]))
        return barred

    def _easiest_to_move(self, clash: Clash, date: str) -> str:
        """An optional case before a required one, and then the one that loses least on its next best date.

        A bystander goes only if none of the clash's own cases can.
        """
        encoding, today = self._encoding, self._encoding.horizon.dates.index(date)

        def harm(case_id: str) -> tuple[bool, bool, bool, float]:
            at = encoding.index[case_id]
            cost, required = encoding.problem.cost[at], bool(encoding.problem.cases.required[at])
            loss = np.delete(cost[: -1 if required else None], today).min(initial=np.inf) - cost[today]
            return loss == np.inf, case_id in clash.bystanders, required, loss

        own = [case_id for case_id in (*clash.cases, *clash.bystanders) if case_id in encoding.index]
        if not own:  # it is among cases that `day_for` has added
            raise InputError(f"{date} cannot be timed. {clash.reason}")
        return min(own, key=harm)


def _contents(usage: Usage, date: str) -> object:
    return [[case.id for case in usage.sessions[at].cases] for at in usage.horizon.sessions_on[date]]
