"""Plan for uncertainty: search for the plan with the least expected cost, and judge it on fresh draws."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from orsched.analysis.batch import run_batch
from orsched.analysis.risk.assumptions import Assumptions
from orsched.analysis.risk.draws import searching_draws
from orsched.analysis.risk.judgement import Judgement
from orsched.analysis.risk.simulation import held_rules, simulate
from orsched.kernels.common.rng import new_state
from orsched.kernels.risk.anneal import Sample, anneal
from orsched.kernels.risk.arrays import LANES, Layout, blank_sheet, layout_of, plan_of, rules_of
from orsched.kernels.risk.timeline import no_changes, run
from orsched.kernels.risk.warmup import warm_up
from orsched.model import Day, InputError, Plan
from orsched.model.check import violations
from orsched.resources import cores
from orsched.solvers.watch import Watch

_POOL = 64  # blocks of draws; each round uses a few of them, and its outcome is scored on all
_FIRST_BLOCKS, _LAST_BLOCKS = 1, 32
_HOT, _COLD = 0.2, 0.002  # temperatures, as shares of the expected cost of one room
_EFFORT = 15_000_000  # a round: about 50 ms
_REPEATABLE_CHAINS = 2
_FOLLOW_THE_BEST = 0.7  # from this share of the search on, every round starts from the best plan of the last


class SearchProgress(NamedTuple):
    """`gain` is the best so far on the search's own draws."""

    done: float
    gain: float


class _Scored(NamedTuple):
    cost: float
    layout: Layout


class _Round(NamedTuple):
    layout: Layout
    done: float
    temperature: float
    seeds: tuple[int, ...]


def plan_for_uncertainty(
    day: Day,
    plan: Plan,
    assumptions: Assumptions,
    *,
    time_limit: float | None = None,
    rounds: int | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[SearchProgress], None] | None = None,
) -> Judgement:
    """Improve on a sound plan until a limit is reached. With `rounds` alone, the seed settles the result."""
    if broken := violations(day, plan):
        raise InputError(f"The search needs a plan that keeps the rules. {broken[0].message}")
    warm_up()
    watch = Watch(time_limit, stop)
    found = _Search(day, assumptions).run(plan, watch, rounds, progress) if day.cases else plan
    if broken := violations(day, found):
        raise RuntimeError(f"The search broke a rule. {broken[0].message}")
    return Judgement(simulate(day, plan, assumptions), simulate(day, found, assumptions))


class _Search:
    """Annealing chains that advance side by side in short rounds, on more draws as they cool."""

    def __init__(self, day: Day, assumptions: Assumptions) -> None:
        self._day, self._assumptions = day, assumptions
        self._rules = rules_of(day)
        self._draws = searching_draws(day, assumptions, _POOL)

    def run(
        self, plan: Plan, watch: Watch, rounds: int | None, progress: Callable[[SearchProgress], None] | None
    ) -> Plan:
        first = best = self._score(plan)
        chains = [first] * (_REPEATABLE_CHAINS if rounds else cores())
        number, done = 0, 0.0
        with ThreadPoolExecutor(cores(), "orsched-risk") as pool:
            while done < 1 and best.cost > 0 and not watch.interruption():
                heat = best.cost / len(self._day.rooms) * _HOT * (_COLD / _HOT) ** done
                seeds = (self._assumptions.seed, number)
                tasks = [_Round(chain.layout, done, heat, (*seeds, at)) for at, chain in enumerate(chains)]
                chains = run_batch(self.advance, tasks, executor=pool)
                leader = min(chains, key=lambda chain: chain.cost)
                best = leader if leader.cost < best.cost else best
                number += 1
                done = min(1, max(number / (rounds or math.inf), watch.seconds / max(watch.time_limit, 1e-9)))
                if done >= _FOLLOW_THE_BEST:
                    chains = [best] * len(chains)
                if progress:
                    progress(SearchProgress(done, 1 - best.cost / first.cost))
        return plan if best is first else plan_of(self._day, best.layout)

    def advance(self, task: _Round, stop: threading.Event | None) -> _Scored:
        count = round(_FIRST_BLOCKS * (_LAST_BLOCKS / _FIRST_BLOCKS) ** task.done)
        blocks = np.append(0, 1 + np.random.default_rng(task.seeds).permutation(_POOL)[:count])
        sample = Sample(self._draws, blocks, self._assumptions.early_starts, np.zeros(LANES, np.float32))
        layout, trial = (Layout(*map(np.copy, task.layout)) for _ in range(2))
        sheet, changes = blank_sheet(self._rules, len(blocks)), no_changes(self._rules)
        state = new_state(*task.seeds)
        anneal(self._rules, sample, layout, trial, sheet, changes, state, task.temperature, _EFFORT)
        return self._score(plan_of(self._day, layout))

    def _score(self, plan: Plan) -> _Scored:
        layout = layout_of(self._day, plan)
        _, costs = run(held_rules(self._rules, self._day, plan, self._assumptions), layout, self._draws[1:])
        return _Scored(float(costs.mean(dtype=np.float64)), layout)
