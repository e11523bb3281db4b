"""One day of the experiment: every method and bound on it."""

import math
import threading
import time
from dataclasses import dataclass, replace

from orsched.analysis.experiment.design import PROOF_SECONDS, Task
from orsched.analysis.teaching.example import Chromosome
from orsched.generated.days import paper_day
from orsched.model import Day, Plan
from orsched.solvers import Settings, solve
from orsched.solvers.loading import load_kernels
from orsched.solvers.paper.bounds import lb_f, lb_m
from orsched.solvers.settings import MAX_ITERATIONS
from orsched.solvers.watch import Watch


@dataclass(frozen=True)
class MethodRun:
    """`starts` counts the fresh populations that the run used."""

    cost: float
    seconds: float
    iterations: int
    starts: int = 1


@dataclass(frozen=True)
class Trial:
    """`optimum` is the least cost that any run found. It is proven where `bound`, our own, meets it."""

    cases: int
    rooms: int
    seed: int
    paper: MethodRun
    ga: MethodRun
    ga_equal_iterations: MethodRun
    memetic: float
    optimum: float
    bound: float
    lb_m: float
    lb_f: float
    printed_bound: float
    covert_harm: float  # what COVERT adds to the cost of the best plan that `memetic` found

    @property
    def proven(self) -> bool:
        return self.bound >= self.optimum


class CpuWatch(Watch):
    """Counts the calling thread's CPU time, which other work on the machine does not use up."""

    def __init__(self, time_limit: float | None, stop: threading.Event | None) -> None:
        super().__init__(time_limit, stop)
        self._cpu_began = time.thread_time()

    @property
    def seconds(self) -> float:
        return time.thread_time() - self._cpu_began


def run_trial(task: Task, stop: threading.Event | None = None) -> Trial:
    day, seed = paper_day(task.cases, task.rooms, task.settings.seed), task.settings.seed
    load_kernels("paper", prove=False)  # or the first day would be charged for loading the kernels
    paper = single_run(day, task.settings, CpuWatch(None, stop))
    ga = baseline(day, task.settings, CpuWatch(paper.seconds, stop))
    ga_equal_iterations = baseline(day, task.settings, CpuWatch(None, stop), max(1, paper.iterations))
    proof = solve(day, time_limit=PROOF_SECONDS, seed=seed, threads=1, stop=stop)
    memetic = solve(day, time_limit=paper.seconds, seed=seed, threads=1, prove=False, stop=stop)
    optimum = min(proof.cost, memetic.cost, paper.cost, ga.cost, ga_equal_iterations.cost)
    printed = max(lb_m(day, as_printed=True), lb_f(day, as_printed=True))
    return Trial(
        task.cases, task.rooms, seed, paper, ga, ga_equal_iterations, memetic.cost, optimum,
        proof.lower_bound, lb_m(day), lb_f(day), printed, _covert_harm(day, proof.plan),
    )  # fmt: skip


def _covert_harm(day: Day, plan: Plan) -> float:
    from orsched.analysis.teaching.steps import cost_of, improved

    chromosome = Chromosome.of_plan(day, plan)
    return cost_of(day, improved(day, chromosome)) - cost_of(day, chromosome)


def single_run(day: Day, settings: Settings, watch: Watch) -> MethodRun:
    from orsched.solvers.paper.evolution import Evolution

    evolution = Evolution(day, settings)
    rows = sum(len(log) for log in evolution.slices(watch))
    return MethodRun(evolution.best_cost, watch.seconds, iterations=max(0, rows - 1))


def baseline(day: Day, settings: Settings, watch: Watch, iterations: int = MAX_ITERATIONS) -> MethodRun:
    """The GA, until its time or its iterations are used up.

    A population that has converged would waste the rest, so the GA then starts afresh and keeps its best plan.
    """
    cost, done, starts = math.inf, 0, 0
    while not starts or (done < iterations and cost > 0 and not watch.interruption()):
        fresh = replace(settings, method="ga", iterations=iterations - done, seed=settings.seed + starts)
        run = single_run(day, fresh, watch)
        cost, done, starts = min(cost, run.cost), done + run.iterations, starts + 1
    return MethodRun(cost, watch.seconds, done, starts)
