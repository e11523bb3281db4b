"""An instance as a CP-SAT model: an interval for each case, and a cumulative for each pool and set of rooms."""

from itertools import pairwise, permutations

import numpy as np
from ortools.sat.python import cp_model

from orsched.kernels.common.instance import NEVER, NONE, Instance, Solution, last_given_time, reach
from orsched.solvers.instances import alike_cases, share_out, window

_LARGEST_OBJECTIVE = 2**52


class IntervalModel:
    """Every solution that costs at most `ceiling` has one in the model that costs no more.

    Alike rooms are one cumulative resource, unless a rule or the objective tells their cases apart. The objective is
    the cost times `scale`, with each weight rounded down. A caller who adds terms that tell alike rooms or cases apart
    must turn `symmetric` off.
    """

    def __init__(self, instance: Instance, ceiling: float, symmetric: bool = True) -> None:
        cases, rooms = instance.cases, instance.rooms
        self.instance, self.model = instance, cp_model.CpModel()
        self._horizon = last_given_time(instance) + int(reach(instance).sum())
        turnovers = np.unique(cases.length - cases.duration)
        merged = symmetric and not (instance.ranked or instance.bundled) and (instance.weighted or len(turnovers) == 1)
        self._class_of = rooms.twin if merged else np.arange(len(rooms))
        whole = (cases.weight == cases.weight.round()).all()
        self.scale = (
            1.0 if whole else 2.0 ** np.floor(np.log2(_LARGEST_OBJECTIVE / (cases.weight.sum() * self._horizon)))
        )

        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            self._most_late = np.fmin(ceiling / cases.weight, self._horizon).astype(np.int64)
        self.starts: list[cp_model.IntVar] = []
        self.inside: list[dict[int, cp_model.IntVar]] = []  # for each case, whether it is in each class of rooms
        for case in range(len(cases)):
            self._add_case(case)
        self._limit_rooms()
        self._limit_pools()
        self._keep_turns()
        if symmetric:
            self._order_alike_cases()
        self.objective = self._weighted_cost() if instance.weighted else self._overtime()
        if ceiling < np.inf:
            self.model.add(self.objective <= int(ceiling * self.scale))
        self.model.minimize(self.objective)

    def _add_case(self, case: int) -> None:
        instance, model, own = self.instance, self.model, self.instance.cases[case]
        domains, anywhere = {}, cp_model.Domain.from_values([])
        for room in np.unique(self._class_of[instance.allowed[case]]).tolist():
            last = min(self._horizon, instance.rooms[room].closes + self._most_late[case] - own.duration)
            domain = cp_model.Domain.from_intervals(
                [[first, end - 1] for first, end in window(instance, case, room, last + 1)]
            )
            if not domain.is_empty():
                domains[room], anywhere = domain, anywhere.union_with(domain)
        start = model.new_int_var_from_domain(anywhere if domains else cp_model.Domain(0, 0), "")
        inside = {room: model.new_bool_var("") if len(domains) > 1 else model.new_constant(1) for room in domains}
        model.add_exactly_one(inside.values())
        for room, domain in domains.items():
            if domain.size() < anywhere.size():
                model.add_linear_expression_in_domain(start, domain).only_enforce_if(inside[room])
        self.starts.append(start)
        self.inside.append(inside)

    def _in_class(self, room: int) -> list[int]:
        return [case for case, inside in enumerate(self.inside) if room in inside]

    def _limit_rooms(self) -> None:
        instance, model, cases = self.instance, self.model, self.instance.cases
        length, rank, bundle = cases.length.tolist(), cases.rank.tolist(), cases.bundle.tolist()
        self._room_overtime: dict[int, list[cp_model.IntVar]] = {}
        classes, sizes = np.unique(self._class_of, return_counts=True)
        for room, size in zip(classes.tolist(), sizes.tolist(), strict=True):
            here, (opens, closes, *_) = self._in_class(room), instance.rooms[room].tolist()
            if not here:
                continue
            spans = [
                model.new_optional_fixed_size_interval_var(self.starts[c], length[c], self.inside[c][room], "")
                for c in here
            ]
            spans += [self._pause(case, room) for case in here if cases.leader[case] != NONE]
            turnover = int((cases.length - cases.duration)[here].max())
            overtime = [model.new_int_var(0, int(self._most_late[here].max()), "") for _ in range(size)]
            self._room_overtime[room] = overtime
            if size > 1 and not instance.weighted:
                # Each room is taken for good once its overtime is over.
                spans += [
                    model.new_fixed_size_interval_var(late + closes + turnover, 2 * self._horizon, "")
                    for late in overtime
                ]
                for more, less in pairwise(overtime):
                    model.add(more >= less)
            self._limit(spans, [1] * len(spans), size)
            work = sum(length[case] * self.inside[case][room] for case in here)
            model.add(work <= size * (closes - opens + turnover) + sum(overtime))
            for one, two in permutations(here, 2) if instance.ranked else ():
                if rank[one] < rank[two]:
                    both = self.inside[one][room], self.inside[two][room]
                    model.add(self.starts[one] + length[one] <= self.starts[two]).only_enforce_if(both)
        first_of = {bundle[case]: case for case in reversed(range(len(cases)))}
        for case, own in enumerate(bundle):
            for room in {*self.inside[case], *self.inside[first_of[own]]} if own != NONE else ():
                model.add(self.inside[case].get(room, 0) == self.inside[first_of[own]].get(room, 0))
        # Implied, but it prunes before rooms are chosen: cases that are confined to some rooms share only those.
        for rooms in np.unique(instance.allowed, axis=0):
            confined = np.flatnonzero((instance.allowed <= rooms).all(axis=1)).tolist()
            if len(np.unique(self._class_of[rooms])) > 1 and len(confined) > rooms.sum():
                spans = [model.new_fixed_size_interval_var(self.starts[case], length[case], "") for case in confined]
                self._limit(spans, [1] * len(spans), int(rooms.sum()))

    def _pause(self, case: int, room: int) -> cp_model.IntervalVar:
        """The room is taken from the leader's end until the case starts."""
        leader, size = self.instance.cases.leader[case], self.model.new_int_var(0, self._horizon, "")
        ready = self.starts[leader] + int(self.instance.cases.length[leader])
        return self.model.new_optional_interval_var(ready, size, self.starts[case], self.inside[case][room], "")

    def _keep_turns(self) -> None:
        cases = self.instance.cases
        for case, previous in enumerate(cases.previous.tolist()):
            if previous != NONE:
                self.model.add(self.starts[previous] + int(cases.duration[previous]) <= self.starts[case])

    def _limit_pools(self) -> None:
        instance, new_span = self.instance, self.model.new_fixed_size_interval_var
        for pool, capacity in enumerate(instance.pools.capacity.tolist()):
            users, at = np.nonzero(instance.demands.pool == pool)
            held = zip(users.tolist(), instance.demands[users, at].tolist(), strict=True)
            spans = [new_span(self.starts[case] + begin, end - begin, "") for case, (_, begin, end) in held]
            away = instance.absences[instance.absences.pool == pool].tolist()
            gone = [
                new_span(begin, (2 * self._horizon if end == NEVER else end) - begin, "") for _, begin, end, _ in away
            ]
            self._limit(spans + gone, [1] * len(spans) + [units for *_, units in away], capacity)

    def _limit(self, spans: list, units: list[int], capacity: int) -> None:
        if capacity == 1:
            self.model.add_no_overlap(spans)
        else:
            self.model.add_cumulative(spans, units, capacity)

    def _order_alike_cases(self) -> None:
        latest: dict[int, int] = {}
        for case, kind in enumerate(alike_cases(self.instance)[1].tolist()):
            if kind in latest:
                self.model.add(self.starts[latest[kind]] <= self.starts[case])
            latest[kind] = case

    def _past_closing(self, case: int, room: int) -> cp_model.LinearExprT:
        return self.starts[case] + int(self.instance.cases[case].duration - self.instance.rooms[room].closes)

    def _weighted_cost(self) -> cp_model.LinearExprT:
        model, closes, late = self.model, self.instance.rooms.closes, []
        for case, inside in enumerate(self.inside):
            late.append(model.new_int_var(0, int(self._most_late[case]), ""))
            last = max(inside, key=closes.__getitem__, default=0)
            model.add(late[case] >= self._past_closing(case, last))
            for room, chosen in inside.items():
                if closes[room] < closes[last]:
                    model.add(late[case] >= self._past_closing(case, room)).only_enforce_if(chosen)
        model.add(sum(late) >= sum(overtime for own in self._room_overtime.values() for overtime in own))
        return cp_model.LinearExpr.weighted_sum(
            late, (self.instance.cases.weight * self.scale).astype(np.int64).tolist()
        )

    def _overtime(self) -> cp_model.LinearExprT:
        for case, inside in enumerate(self.inside):
            for room, chosen in inside.items():
                self.model.add(self._room_overtime[room][0] >= self._past_closing(case, room)).only_enforce_if(chosen)
        return sum(overtime for own in self._room_overtime.values() for overtime in own)

    def hint(self, solution: Solution) -> None:
        for start, inside, room, time in zip(self.starts, self.inside, *solution, strict=True):
            self.model.add_hint(start, int(time))
            for candidate, chosen in inside.items() if len(inside) > 1 else ():
                self.model.add_hint(chosen, bool(self._class_of[room] == candidate))

    def solution(self, values: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> Solution:
        start = np.array([values.value(start) for start in self.starts], np.int64)
        classes = [next(room for room, chosen in inside.items() if values.value(chosen)) for inside in self.inside]
        return Solution(share_out(self.instance, self._class_of, np.array(classes), start), start)
