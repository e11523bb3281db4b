"""The main loop."""

import itertools
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial

import numpy as np

from orsched.kernels.common.problem import NONE
from orsched.kernels.common.rng import State, new_state
from orsched.kernels.proof.exhaustive import MOST_CASES
from orsched.model import Day
from orsched.resources import cores
from orsched.solvers.encoding import Encoding, Layout
from orsched.solvers.memetic import goals, tidying
from orsched.solvers.memetic.breeder import Breeder, Child
from orsched.solvers.memetic.crew import Crew
from orsched.solvers.memetic.effort import child_moves
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.population import Population
from orsched.solvers.memetic.workshop import Individual, Workshop
from orsched.solvers.proof.ledger import Ledger
from orsched.solvers.proof.prover import Prover
from orsched.solvers.proof.relaxations import overload_cost
from orsched.solvers.result import Progress
from orsched.solvers.settings import Settings
from orsched.solvers.watch import Outcome, Request, Watch

_TIDYING_SECONDS_AFTER_STOP = 0.03
_PROOF_STEPS = 60  # in each generation, when there is no clock to go by
_PATIENCE = 12  # generations with no gain, where no proof can be expected


def run(day: Day, settings: Settings, watch: Watch, request: Request) -> Outcome:
    with closing(Crew(request.threads or cores())) as crew:
        search = Search(day, settings, watch, request, crew)
        reason = search.evolve()
        plan = search.encoding.plan(search.tidied(reason))
    return Outcome(plan, reason, search.ledger.bound * search.encoding.cost_step, search.ledger.proven)


class Search:
    """With no time limit, every choice depends on the seed and the generation alone, and never on the threads."""

    def __init__(self, day: Day, settings: Settings, watch: Watch, request: Request, crew: Crew) -> None:
        self.encoding = encoding = Encoding(day)
        self.ledger = Ledger(encoding.whole_costs)
        self._settings, self._watch, self._request, self._crew = settings, watch, request, crew
        self._timed = settings.time_limit is not None
        goal = goals.search_goal(encoding, request.near, request.max_changes)
        self._workshop = Workshop(encoding.problem, goal, crew.control)
        self._breeder = Breeder(self._workshop, settings.pc or 0, settings.pm or 0)
        self._population = Population(encoding.problem, settings.population or 2)
        self._brood = max(self._population.size, crew.threads if self._timed else 0)  # children in a generation
        self._prover: Prover | None = None
        self._pacing = Pacing(watch, crew.threads, tidying.full_effort(self._workshop))

        rng = new_state(settings.seed)
        self._given = [encoding.layout(plan) for plan in (request.start, request.near) if plan]
        if (goal.home != NONE).any() and not request.near:
            self._given.append(encoding.booking())
        starts = [self._workshop.finish(layout, rng) for layout in [*self._given, self._breeder.blank(rng)]]
        self._best = min(starts, key=lambda individual: individual.score)
        self._population.admit(starts)
        self.ledger.raise_bound(overload_cost(encoding.problem))
        self._note(self._best)
        crew.must_halt = self._reason_to_halt if self._timed else watch.interruption

    def evolve(self) -> str:
        """Run generations, and return why they ended. Generation 0 makes the first population."""
        last_gain = 0
        for generation in itertools.count():
            before = self._best.score
            children = self._generation(generation, stalled=generation - last_gain > 1)
            self._breeder.learn(children)
            self._population.admit([child.individual for child in children])
            for child in children:
                self._note(child.individual)
            self._record(generation)
            last_gain = generation if self._best.score.gains_on(before) else last_gain
            unprovable = self._best.score.faults or self._request.max_changes is not None
            if reason := self._reason_to_halt():
                return reason
            if generation == self._settings.iterations:
                return "iterations"
            if unprovable and generation - last_gain >= _PATIENCE:
                return "settled"
        raise AssertionError

    def _generation(self, generation: int, stalled: bool) -> list[Child]:
        breeder, problem = self._breeder, self.encoding.problem
        least, moves = (child_moves(len(problem.length), at, self._brood) for at in (0, generation))
        moves = max(least, self._pacing.fitted(moves, self._brood))
        recipes: list[Callable[[State], Child]]
        if generation:
            recipes = [partial(breeder.child, self._population, moves, stalled)] * self._brood
        else:
            recipes = [partial(self._founder, at, moves) for at in range(self._brood)]
        hints, self.ledger.hints = self.ledger.hints, {}
        recipes = [partial(self._from_hint, hint, moves) for hint in hints.values()] + recipes
        tasks: list[Callable[[], Child | None]] = [
            partial(self._make, recipe, moves, new_state(self._settings.seed, generation, at))
            for at, recipe in enumerate(recipes)
        ]
        if generation and self._request.prove and not self._best.score.faults:
            self._prover = self._prover or Prover(problem, self._best.layout, self.ledger)
            keen = stalled and (len(problem.team) == 0 or len(problem.length) <= MOST_CASES)
            tasks.insert(0, partial(self._prove, self._prover, self._pacing.proof_seconds(moves * self._brood, keen)))
        return [child for child in self._crew.run(tasks) if child]

    def _founder(self, number: int, moves: int, rng: State) -> Child:
        fresh = number >= len(self._given) and self._request.max_changes is None
        layout = self._breeder.blank(rng) if fresh else self._given[number % len(self._given)]
        return self._breeder.educate(layout, moves, rng, by_list=number % 2 == 1)

    def _from_hint(self, hint: Callable[[], Layout], moves: int, rng: State) -> Child:
        return self._breeder.educate(hint(), moves, rng)

    def _make(self, recipe: Callable[[State], Child], moves: int, rng: State) -> Child | None:
        if self._crew.halted:
            return None
        began = time.perf_counter()
        child = recipe(rng)
        if not self._crew.halted:
            self._pacing.count(time.perf_counter() - began, moves)
        if self._timed and not child.individual.score.faults:
            self.ledger.lower_cost(child.individual.score.cost)
        return child

    def _prove(self, prover: Prover, seconds: float) -> None:
        deadline = self._watch.seconds + seconds

        def enough(steps: int) -> bool:
            return self._crew.halted or (self._watch.seconds > deadline if self._timed else steps >= _PROOF_STEPS)

        prover.run(enough, by_the_clock=self._timed)

    def _note(self, individual: Individual) -> None:
        if individual.score <= self._best.score:
            self._best = individual
            if not individual.score.faults:
                self.ledger.lower_cost(individual.score.cost)
        if not self._crew.halted:
            self._crew.control[0] = self.ledger.bound

    def _reason_to_halt(self) -> str | None:
        if self.ledger.proven:
            return "proven"
        return self._watch.interruption() or ("time" if self._pacing.search_seconds_left <= 0 else None)

    def _record(self, generation: int) -> None:
        step, best = self.encoding.cost_step, self._best.score.cost
        costs = np.array([member.score.cost for member in self._population.members])
        figures = (best * step, costs.mean() * step, np.mean(costs == best), self.ledger.bound * step)
        self._watch.record(Progress(generation, self._watch.seconds, *(round(float(value), 9) for value in figures)))

    def tidied(self, reason: str) -> Layout:
        if self._prover:
            self._prover.close()
        watch, crew = self._watch, self._crew
        seconds = _TIDYING_SECONDS_AFTER_STOP if reason == "stopped" else max(watch.remaining, 0.01)
        deadline = watch.seconds + seconds
        crew.control[0] = -1
        crew.must_halt = lambda: watch.seconds > deadline or (reason != "stopped" and watch.interruption() == "stopped")
        goal = goals.tidying_goal(self.encoding, self._workshop.goal, self._request.near)
        workshop = Workshop(self.encoding.problem, goal, crew.control)
        moves = self._pacing.tidying_moves(seconds)
        best = tidying.tidy(workshop, self._best.layout, self._given, crew, self._settings.seed, moves)
        if not best.score.faults:
            self.ledger.lower_cost(best.score.cost)
        return best.layout
