"""One population with its bounds, on cases that share nothing with any others."""

from collections.abc import Callable, Sequence
from functools import partial

from orsched.kernels.common.instance import NONE, Solution
from orsched.kernels.common.rng import State, new_state
from orsched.solvers.memetic.breeder import Breeder, Child, Method
from orsched.solvers.memetic.local_search import Individual, LocalSearch, by_score
from orsched.solvers.memetic.population import Population
from orsched.solvers.memetic.thread_pool import halt
from orsched.solvers.proof.bounds import Bounds
from orsched.solvers.proof.exact import Exact
from orsched.solvers.proof.prover import Prover
from orsched.solvers.settings import Settings

_LEAST_GAIN = 0.005  # of a practical plan's cost and prices, for a generation to count as a gain
Recipe = Callable[[int, State], Child]  # from a number of moves


class Island:
    """The `given` solutions found the population. Under a time limit, the proof hears of each solution at once."""

    def __init__(self, search: LocalSearch, settings: Settings, given: Sequence[Solution], bounds: Bounds) -> None:
        self.search, self.bounds, self._given = search, bounds, given
        self.population = Population(search.instance, settings.population or 2)
        self._breeder = Breeder(search, settings.pc or 0, settings.pm or 0)
        self._timed, self._seed = settings.time_limit is not None, settings.seed
        self._prover: Prover | None = None
        self._offers: list[Individual] = []
        self.generations = self._last_gain = 0

        rng = new_state(settings.seed)
        starts = [search.finish(solution, rng) for solution in [*given, self._breeder.blank(rng)]]
        self.best = min(starts, key=by_score)
        self.admit(starts)

    @property
    def stall(self) -> int:
        """Generations since the last gain."""
        return self.generations - self._last_gain

    @property
    def solved(self) -> bool:
        """Whether `best` is feasible, and proven best."""
        faults, cost, _ = self.best.score
        return not faults and self.bounds.bound > self.bounds.just_below(cost)

    def recipes(self, children: int) -> list[Recipe]:
        """How to make each child of the next generation. The proof's hints make further ones."""
        hints = [self.bounds.hints.pop(source) for source in list(self.bounds.hints)]
        if not self.generations:
            return [partial(self._founder, number) for number in range(children)]
        child = partial(self._breeder.child, self.population, self.stall > 1)
        return [*(partial(self._from_hint, hint) for hint in hints), *[child] * children]

    def _founder(self, number: int, moves: int, rng: State) -> Child:
        fresh = number >= len(self._given) and self.search.penalties.max_changes == NONE and not self.search.judge
        solution = self._breeder.blank(rng) if fresh else self._given[number % len(self._given)]
        return self._breeder.educate(solution, moves, rng, Method.LIST if number % 4 == 3 else Method.ROOMS)

    def _from_hint(self, hint: Callable[[], Solution], moves: int, rng: State) -> Child:
        return self._breeder.educate(hint(), moves, rng)

    def report(self, individual: Individual) -> None:
        """From any thread."""
        if self._timed and not individual.score.faults:
            self.bounds.lower_cost(individual.score.cost)

    def end_generation(self, children: list[Child]) -> None:
        before = self.best.score
        self._breeder.learn(children)
        self.admit([child.individual for child in children])
        if self.search.judge:  # a simulation always finds some seconds more to save
            before = before._replace(cost=before.cost - max(self.search.penalties.minute, _LEAST_GAIN * before.cost))
        self._last_gain = self.generations if self.best.score.gains_on(before) else self._last_gain
        self.generations += 1

    def admit(self, individuals: list[Individual]) -> None:
        """Along with those that the proof has found."""
        individuals = individuals + [self._offers.pop(0) for _ in range(len(self._offers))]
        self.population.admit(individuals)
        self.best = min([*reversed(individuals), self.best], key=by_score)
        if not self.best.score.faults:
            self.bounds.lower_cost(self.best.score.cost)
        self.steer()

    def steer(self) -> None:
        """Let running searches end once they reach the bound, or at once if the island is closed. Pass prices on."""
        self.search.guide = self.bounds.guide or self.search.guide
        if self.bounds.proven:
            halt(self.search.control)
        elif not self.search.halted:
            self.search.control[0] = self.bounds.bound

    @property
    def prover(self) -> Prover:
        """Made when it is first wanted, by which time the best solution shows how late the day may run."""
        if self._prover is None:
            exact = Exact(self.search.instance, self.bounds, self._offer, lambda: self.search.halted)
            self._prover = Prover(self.search.instance, self.best.solution, self.bounds, exact)
        return self._prover

    def _offer(self, solution: Solution) -> None:
        self._offers.append(individual := self.search.finish(solution, new_state(self._seed)))
        self.report(individual)

    def close(self) -> None:
        halt(self.search.control)
        self.admit([])

    def release(self) -> None:
        """Free the proof's graphs, once no thread is at work on them."""
        if self._prover:
            self._prover.close()
            self._prover = None
