"""What the genetic part is worth: the search beside itself with no crossover, and beside its local search alone.

python -m benchmarks.genetics [--seconds 3] [--seeds 8] [--days 3]

Each run has one core, and its clock is its own CPU time. It is given the bound's prices, and no other proof.
"""

import argparse
import math
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from itertools import product
from statistics import fmean, stdev

import numpy as np

from benchmarks import sets
from orsched import Day
from orsched.cli.table import table_text
from orsched.kernels.common.rng import new_state
from orsched.resources import cores
from orsched.solvers import Settings
from orsched.solvers.encoding import Encoding
from orsched.solvers.instances import part, with_pins_booked
from orsched.solvers.memetic.breeder import Breeder, Method
from orsched.solvers.memetic.evolution import Evolution
from orsched.solvers.memetic.island import Island
from orsched.solvers.memetic.local_search import LocalSearch, Score
from orsched.solvers.memetic.pacing import Pacing
from orsched.solvers.memetic.penalties import change_penalties
from orsched.solvers.memetic.thread_pool import ThreadPool, new_control
from orsched.solvers.proof.bounds import Bounds, completed
from orsched.solvers.proof.time_indexed import ROUGH, TimeIndexed
from orsched.solvers.warmup import warm_up
from orsched.solvers.watch import SearchOptions, Watch

FULL, NO_CROSSOVER, ALONE = "memetic", "Pc = 0", "local search alone"
HARD_SETS = ("scarce", "hospital")
_TRIAL_MOVES = 50_000


class ProcessWatch(Watch):
    def __init__(self, time_limit: float) -> None:
        super().__init__(time_limit)
        self._cpu_began = time.process_time()

    @property
    def seconds(self) -> float:
        return time.process_time() - self._cpu_began


def local_search_alone(search: LocalSearch, watch: Watch, seed: int) -> Score:
    """One annealing by rooms, sized by a short trial to fill the time."""
    breeder, rng, began = Breeder(search, pc=0, pm=0), new_state(seed), watch.seconds
    first = breeder.educate(breeder.blank(rng), _TRIAL_MOVES, rng, Method.ROOMS, heat=0.8).individual
    moves = int(_TRIAL_MOVES * watch.remaining / (watch.seconds - began))
    return min(first.score, breeder.educate(first.solution, moves, rng, Method.ROOMS, heat=0.8).individual.score)


def cost(task: tuple[Day, int, str, float]) -> float:
    day, seed, variant, seconds = task
    encoding = Encoding(day)
    whole = part(with_pins_booked(encoding.instance), np.arange(len(day.cases)))
    relaxation = TimeIndexed(whole.instance, beyond_close=int(3 * whole.instance.cases.length.mean()))
    completed(relaxation.ascend(ROUGH, lambda bound: math.inf))
    bounds = Bounds(encoding.whole_costs, guide=relaxation.guide())
    bounds.raise_bound(relaxation.bound)
    search = LocalSearch(whole.instance, change_penalties(encoding, SearchOptions(), whole), new_control())
    settings = Settings(pc=0 if variant == NO_CROSSOVER else None, time_limit=seconds, seed=seed).resolved()
    island, watch = Island(search, settings, [], bounds), ProcessWatch(seconds)
    if variant == ALONE:
        score = local_search_alone(search, watch, seed)
    else:
        with closing(ThreadPool(1)) as pool:
            Evolution([island], settings, watch, pool, Pacing(watch, 1)).run(encoding.cost_step, prove=False)
        score = island.best.score
    return math.inf if score.faults else score.cost * encoding.cost_step


def summary(name: str, costs: np.ndarray) -> list[dict[str, object]]:
    """`costs` is by day, seed and variant. A gap is to the least cost of any run on that day."""
    gaps = (1 - costs.min(axis=(1, 2), keepdims=True).clip(1) / costs.clip(1)).reshape(-1, 3)
    rows: list[dict[str, object]] = []
    for at, variant in enumerate((FULL, NO_CROSSOVER, ALONE)):
        behind = (gaps[:, at] - gaps[:, 0]).tolist()
        margin = f"{fmean(behind):+.2%} ± {1.96 * stdev(behind) / len(behind) ** 0.5:.2%}"
        versus = f"{sum(own < 0 for own in behind)} / {sum(own > 0 for own in behind)}"
        rows.append({"Set": name, "Variant": variant, "Mean gap": f"{gaps[:, at].mean():.2%}"})
        rows[-1] |= {"Behind memetic by": margin if at else None, "Better / worse": versus if at else None}
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3, help="default: %(default)s")
    parser.add_argument("--seeds", type=int, default=8, help="default: %(default)s")
    parser.add_argument("--days", type=int, default=3, help="the largest of each set's first six; default: %(default)s")
    parser.add_argument("--first-seed", type=int, default=sets.FIRST_SEED, help="default: %(default)s")
    options = parser.parse_args()
    warm_up("search", "proof")
    by_set = {}
    with ProcessPoolExecutor(cores()) as pool:
        for name in HARD_SETS:
            days = sorted(sets.days(name, 6, options.first_seed), key=lambda day: -len(day.cases))[: options.days]
            tasks = product(days, range(options.seeds), (FULL, NO_CROSSOVER, ALONE), [options.seconds])
            by_set[name] = np.array(list(pool.map(cost, tasks))).reshape(len(days), options.seeds, 3)
    by_set["all"] = np.concatenate(list(by_set.values()))
    print(table_text([row for name, costs in by_set.items() for row in summary(name, costs)]))


if __name__ == "__main__":
    main()
