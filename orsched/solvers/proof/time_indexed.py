"""The bound that knows about pools, blocks and deadlines: prices on each step of time, raised by an accelerated ascent.

Ranks and bundles are dropped. Past a horizon nothing has a price, and one option stands for all later starts.
"""

import numpy as np

from orsched.kernels.common.instance import NONE, Instance, last_given_time
from orsched.kernels.common.jit import Floats, Ints, table
from orsched.kernels.proof.starts import KIND, RUN, Spread, Starts, spread_cases
from orsched.kernels.search.blame import Guide
from orsched.solvers.instances import alike_cases, free_units, typical_weight, window
from orsched.solvers.proof.bounds import Steps
from orsched.solvers.proof.prices import Aim

_WORK_PER_STEP = 2_000_000  # options priced between pauses
# Each ascent's evaluations, and its first and last softness as shares of what a typical case costs when wholly late.
ROUGH, FINE = (400, 0.02, 0.0002), (700, 0.001, 0.00003)
_MOMENTUM = 0.99
_BLAME_MARGIN = 0.3  # in typical steps of cost
_ROUNDING = 1e-11  # of the sums' magnitude; they lose less than 1e-16 of it for each of their terms in a row


def size(instance: Instance, beyond_close: int) -> int:
    """The work of one evaluation, roughly."""
    classes = np.unique(instance.rooms.twin)
    rows = int(instance.allowed[:, classes].sum()) + 4 * (len(instance.pools) + len(classes))
    return rows * _horizon(instance, beyond_close)


def _horizon(instance: Instance, beyond_close: int) -> int:
    turnover = (instance.cases.length - instance.cases.duration).max()
    return max(last_given_time(instance), int(instance.rooms.closes.max() + turnover) + beyond_close)


class TimeIndexed:
    """Under the overtime objective a room pays for each step from `paid_from` until it is last ready.

    That is its closing time and the longest turnover. Past the horizon, each case pays for its own steps.
    """

    def __init__(self, instance: Instance, beyond_close: int) -> None:
        cases, rooms = instance.cases, instance.rooms
        self.instance, self.horizon = instance, (horizon := _horizon(instance, beyond_close))
        self.kind_case, self.kind_of, counts = alike_cases(instance)
        self.class_room, self.room_counts = np.unique(rooms.twin, return_counts=True)
        turnovers = (cases.length - cases.duration)[:, None] * instance.allowed[:, self.class_room]
        self.paid_from = rooms.closes[self.class_room] + turnovers.max(axis=0)
        self.capacity = np.vstack([free_units(instance, horizon), np.repeat(self.room_counts[:, None], horizon, 1)])

        runs, costs, ends, options = [], [], [], 0
        for case in self.kind_case.tolist():
            own = cases[case]
            for number in np.flatnonzero(instance.allowed[case, self.class_room]).tolist():
                room = int(self.class_room[number])
                for first, end in window(instance, case, room, horizon + 1):
                    times = np.arange(first, end)
                    late = own.weight * (times + own.duration - rooms.closes[room])
                    costs.append((late if instance.weighted else times + own.length - float(horizon)).clip(0))
                    runs.append((len(instance.pools) + number, first, end, options))
                    options += end - first
            ends.append(len(runs))
        own = cases[self.kind_case]
        kinds = table(KIND, len(own), count=counts, length=own.length, demand_count=own.demand_count, end_run=ends)
        kinds.first_run[1:] = ends[:-1]
        self.starts = Starts(
            kinds, instance.demands[self.kind_case], np.array(runs, RUN).view(np.recarray), np.concatenate(costs)
        )
        width = horizon + int(max(cases.length.max(), instance.demands.end.max())) + 2
        charge, change = np.zeros((2, len(self.capacity), width))
        self.spread = Spread(charge, change, np.zeros(options), np.zeros(options), np.zeros((2, width)))
        self._overtime = (np.arange(horizon + 1) - self.paid_from[:, None]).clip(0)
        self.prices, self.bound = np.zeros(self.capacity.shape), 0.0

    def ascend(self, schedule: tuple[int, float, float], aim: Aim) -> Steps[None]:
        """Improve `prices` and `bound` by Nesterov's method, ever less smoothed, until it passes `aim(bound)`."""
        evaluations, first, last = schedule
        unit, length = typical_weight(self.instance), float(self.instance.cases.length.mean())
        stride, pause = 1 / (length * np.maximum(1, self.capacity)), min(50, 1 + _WORK_PER_STEP // self.work)
        settled = ahead = self.prices
        for done in range(evaluations):
            softness = unit * length * first * (last / first) ** (done / evaluations)
            bound, slope = self.evaluate(ahead, softness)
            if bound > self.bound:
                self.prices, self.bound = ahead, bound
                if bound > aim(bound):
                    return
            before, settled = settled, np.maximum(0, ahead + softness * stride * slope)
            ahead = np.maximum(0, settled + min(_MOMENTUM, (done + 1) / (done + 4)) * (settled - before))
            if done % pause == 0:
                yield None

    @property
    def work(self) -> int:
        return len(self.starts.cost) + 4 * self.capacity.size

    def evaluate(self, prices: Floats, softness: float) -> tuple[float, Floats]:
        """The bound at these (R, H) prices, and the smoothed slope: each step's use, less what there is."""
        charge, change, pools, horizon = self.spread.charge, self.spread.change, len(self.instance.pools), self.horizon
        np.cumsum(prices, axis=1, out=charge[:, 1 : horizon + 1])
        charge[:, horizon + 1 :], change[:] = charge[:, horizon, None], 0
        bound = cases_pay = spread_cases(self.starts, self.spread, softness)
        slope = np.cumsum(change[:, :horizon], axis=1)
        fixed = len(prices) if self.instance.weighted else pools
        slope[:fixed] -= self.capacity[:fixed]
        bound -= float((prices[:fixed] * self.capacity[:fixed]).sum())
        if not self.instance.weighted:
            net = self.finishing_costs()
            least = net.min(axis=1)
            bound += float(least @ self.room_counts)
            open_until = np.cumsum(np.exp(((least[:, None] - net) / softness).clip(-40))[:, ::-1], axis=1)[:, ::-1]
            slope[pools:] -= open_until[:, 1:] * (self.room_counts / open_until[:, 0])[:, None]
        return bound - _ROUNDING * (cases_pay + len(self.kind_of) * float(charge[:, -1].sum())), slope

    def finishing_costs(self) -> Floats:
        """(C, H + 1), at the latest prices: a room's overtime if it is last ready at each time, less what it earns."""
        return self._overtime - self.spread.charge[len(self.instance.pools) :, : self.horizon + 1]

    def guide(self) -> Guide:
        self.evaluate(self.prices, 1.0)
        instance, charge, runs = self.instance, self.spread.charge, self.starts.runs
        pool, begin, end = (instance.demands[name][..., None] for name in ("pool", "begin", "end"))
        times = np.arange(self.horizon + 1)
        pools = ((charge[pool, times + end] - charge[pool, times + begin]) * (pool != NONE)).sum(axis=1)
        cheapest = np.flatnonzero(self.spread.detour == 0)
        option = cheapest[np.searchsorted(cheapest, runs.option[self.starts.kinds.first_run])][self.kind_of]
        _, row, start = self.described(option)
        own = self.starts.cost[option] + charge[row, start + instance.cases.length] - charge[row, start]
        worth = (own + pools[np.arange(len(own)), start])[:, None] - pools
        hours = (
            charge[len(instance.pools) :, self.horizon] if instance.weighted else -self.finishing_costs().min(axis=1)
        )
        hours = hours[np.searchsorted(self.class_room, instance.rooms.twin)]
        return Guide(worth, hours, _BLAME_MARGIN * typical_weight(instance))

    def open_options(self, ceiling: float) -> tuple[float, Ints]:
        """How far `ceiling` is above the bound, and the options that a solution within it can take."""
        slack = (ceiling - self.evaluate(self.prices, 1.0)[0]) * (1 + 1e-9) + 1e-6
        return slack, np.flatnonzero(self.spread.detour <= slack)

    def described(self, options: Ints) -> tuple[Ints, Ints, Ints]:
        """Each option's kind, its class's row of prices, and its start."""
        at = np.searchsorted(self.starts.runs.option, options, "right") - 1
        runs = self.starts.runs[at]
        return np.searchsorted(self.starts.kinds.end_run, at, "right"), runs.row, runs.first + options - runs.option
