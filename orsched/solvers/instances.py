"""Making instances: deriving what follows from their defining fields, and taking parts of them.

Whatever depends on all of an instance's fields, such as which cases are alike, goes by their tables and names no rule.
"""

from typing import Any, NamedTuple

import numpy as np

from orsched.kernels.common.instance import ABSENCE, DEMAND, NEVER, NONE, Instance, Solution
from orsched.kernels.common.jit import Floats, Ints, Table, ints, table

_BY_CASE = ("cases", "demands", "allowed", "barred")


def assemble(**given: Any) -> Instance:
    """An instance from its defining fields. Pools that can never hold a case up are dropped."""
    instance = Instance(**dict.fromkeys(Instance._fields) | given)  # type: ignore[arg-type]
    instance = _without_idle_pools(instance._replace(cases=_linked(instance), rooms=instance.rooms.copy()))
    cases, rooms, pools = instance.cases, instance.rooms, instance.pools
    allowed, barred = np.ascontiguousarray(instance.allowed), np.ascontiguousarray(instance.barred)
    cases.choice_count = allowed.sum(axis=1)
    bundles, cases.bundle = np.unique(np.append(cases.bundle, NONE), return_inverse=True)[1][:-1] - 1, NONE
    cases.bundle = np.where(np.bincount(bundles + 1)[bundles + 1] > 1, bundles, NONE)

    numbers = np.arange(len(rooms))
    rooms.first_block, rooms.end_block = (np.searchsorted(instance.blocks.room, numbers, s) for s in ("left", "right"))
    first_alike: dict[tuple[object, ...], int] = {}
    for room, (opens, closes, _, first, end) in enumerate(rooms.tolist()):
        blocks = [block[1:] for block in instance.blocks[first:end].tolist()]
        trait = opens, closes, allowed[:, room].tobytes(), barred[:, first:end].tobytes(), *blocks
        rooms.twin[room] = first_alike.setdefault(trait, room)

    user, at = np.nonzero(instance.demands.pool != NONE)
    held = instance.demands.pool[user, at]
    pools.end_user = np.cumsum(counts := np.bincount(held, minlength=len(pools)))
    pools.first_user = pools.end_user - counts
    return instance._replace(
        allowed=allowed,
        barred=barred,
        choices=ints(np.argsort(~allowed, axis=1, kind="stable")),
        users=ints(user[np.argsort(held, kind="stable")]),
        ranked=bool((cases.rank != 1).any()),
        bundled=bool((cases.bundle != NONE).any()),
        ordered=bool((cases.previous != NONE).any()),
        joined=bool((cases.leader != NONE).any()),
    )


def _linked(instance: Instance) -> Table:
    """A copy of the cases, with their links both ways. A link goes where its pool or its bundle has been taken away."""
    cases = instance.cases.copy()
    cases.previous[instance.demands.pool[:, 0] == NONE] = NONE
    cases.leader[cases.bundle == NONE] = NONE
    for back, forth in ((cases.previous, cases.next), (cases.leader, cases.follower)):
        forth[:] = NONE
        forth[back[back != NONE]] = np.flatnonzero(back != NONE)
    cases.tier = 2 * cases.rank
    for head in np.flatnonzero((cases.leader == NONE) & (cases.follower != NONE)):
        chain = [head]
        while cases.follower[chain[-1]] != NONE:
            chain.append(cases.follower[chain[-1]])
        cases.tier[chain] = cases.rank[head] + cases.rank[chain[-1]]
    return cases


def _without_idle_pools(instance: Instance) -> Instance:
    cases, demands = instance.cases, instance.demands
    held, outlasts = demands.pool, demands.end > cases.length[:, None]
    away = np.isin(np.arange(len(instance.pools)), instance.absences.pool)
    binding = np.zeros(len(instance.pools) + 1, np.bool_)
    users_of: dict[int, list[int]] = {}
    for case, pool in zip(np.nonzero(held != NONE)[0].tolist(), held[held != NONE].tolist(), strict=True):
        users_of.setdefault(pool, []).append(case)
    bundle, capacities = cases.bundle.tolist(), instance.pools.capacity.tolist()
    outlasting = set(held[outlasts].tolist())
    for pool, users in users_of.items():
        at_once, capacity = len(users), capacities[pool]
        if at_once > capacity and pool not in outlasting:
            apart = len({-1 - case if bundle[case] == NONE else bundle[case] for case in users})
            at_once = min(apart, int(np.count_nonzero(instance.allowed[users].any(axis=0))))
        binding[pool] = at_once > capacity or away[pool]
    binding[held[cases.previous != NONE, 0]] = True
    number = np.where(binding, np.cumsum(binding) - 1, NONE)
    kept = binding[held]
    cases.demand_count = kept.sum(axis=1)
    compact = table(DEMAND, (len(cases), max(1, cases.demand_count.max(initial=0))), pool=NONE)
    compact[np.arange(compact.shape[1]) < cases.demand_count[:, None]] = demands[kept]
    compact.pool = number[compact.pool]
    absences = instance.absences[binding[instance.absences.pool]]
    absences.pool = number[absences.pool]
    return instance._replace(demands=compact, pools=instance.pools[binding[:-1]], absences=absences)


def changed(instance: Instance, **fields: object) -> Instance:
    return assemble(**instance._asdict() | fields)


def with_columns(rows: Table, **values: object) -> Table:
    """A copy of a table, with other values in some columns."""
    copy = rows.copy()
    for name, value in values.items():
        copy[name] = value
    return copy


def with_pins_booked(instance: Instance) -> Instance:
    """The same instance, in which what a case with a fixed start holds is simply absent."""
    cases, demands = instance.cases, instance.demands
    fixed = (cases.release == cases.deadline)[:, None] & (demands.pool != NONE)
    fixed[(cases.previous != NONE) | (cases.next != NONE), 0] = False  # an absence would not say who goes first
    if not fixed.any():
        return instance
    starts, held = cases.release[np.nonzero(fixed)[0]], demands[fixed]
    booked = table(ABSENCE, len(held), pool=held.pool, begin=starts + held.begin, end=starts + held.end, units=1)
    absences = table(ABSENCE, len(instance.absences) + len(booked))
    absences[:] = np.concatenate([instance.absences, booked])
    return changed(instance, demands=with_columns(demands, pool=np.where(fixed, NONE, demands.pool)), absences=absences)


class Part(NamedTuple):
    """Some cases of an instance and the rooms that they can use, as an instance of their own."""

    instance: Instance
    cases: Ints
    rooms: Ints

    def taken_from(self, whole: Solution) -> Solution:
        room = whole.room[self.cases]
        return Solution(
            np.where(np.isin(room, self.rooms), np.searchsorted(self.rooms, room), NONE), whole.start[self.cases]
        )

    def put_into(self, whole: Solution, own: Solution) -> None:
        whole.room[self.cases], whole.start[self.cases] = np.append(self.rooms, NONE)[own.room], own.start


def part(instance: Instance, cases: Ints) -> Part:
    rooms = np.flatnonzero(instance.allowed[cases].any(axis=0))
    kept = np.isin(instance.blocks.room, rooms)
    blocks = with_columns(instance.blocks[kept], room=np.searchsorted(rooms, instance.blocks.room[kept]))
    fields = {name: getattr(instance, name)[cases] for name in _BY_CASE}
    number = np.full(len(instance.cases) + 1, NONE)
    number[cases] = np.arange(len(cases))
    fields["cases"] = with_columns(
        fields["cases"], **{name: number[fields["cases"][name]] for name in ("previous", "leader")}
    )
    fields |= {"allowed": fields["allowed"][:, rooms], "barred": fields["barred"][:, kept]}
    return Part(changed(instance, rooms=instance.rooms[rooms], blocks=blocks, **fields), cases, rooms)


def groups(instance: Instance) -> list[Ints]:
    """The sets of cases that share no room and no pool with any other."""
    uses = np.zeros((len(instance.cases), len(instance.pools) + 1), np.bool_)
    uses[np.arange(len(uses))[:, None], instance.demands.pool] = True
    uses = np.hstack([instance.allowed, uses[:, :-1]])
    left, found = np.ones(len(uses), np.bool_), []
    while left.any():
        group = grown = np.arange(len(uses)) == left.argmax()
        while grown.any():
            grown = uses[:, uses[grown].any(axis=0)].any(axis=1) & ~group
            group = group | grown
        found.append(np.flatnonzero(group))
        left &= ~group
    return found


def alike_cases(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """The first case of each kind, each case's kind, and each kind's size."""
    rows = np.hstack([np.column_stack([np.asarray(getattr(instance, name))]).view(np.uint8) for name in _BY_CASE])
    return np.unique(
        rows.view(f"V{rows.shape[1]}").ravel(), return_index=True, return_inverse=True, return_counts=True
    )[1:]


def window(instance: Instance, case: int, room: int, steps: int) -> list[tuple[int, int]]:
    """The stretches (first, end) of the first `steps` times at which the case may start in the room, pools aside."""
    own, place = instance.cases[case], instance.rooms[room]
    first, end, duration = (
        int(max(own["release"], place["opens"])),
        int(min(own["deadline"] + 1, steps)),
        int(own["duration"]),
    )
    stretches = []
    for at in range(place["first_block"], place["end_block"]):
        if instance.barred[case, at]:
            _, begin, until = instance.blocks[at].tolist()
            stretches.append((first, min(end, begin - duration + 1)))
            first = max(first, until)
    return [(first, end) for first, end in (*stretches, (first, end)) if first < end]


def free_units(instance: Instance, steps: int) -> Ints:
    """(P, steps): how many units each pool has at each time."""
    free = np.repeat(instance.pools.capacity[:, None], steps, axis=1)
    for pool, begin, end, units in instance.absences.tolist():
        free[pool, begin : min(end, NEVER)] -= units
    return free.clip(0)


def room_costs(instance: Instance, solution: Solution) -> Floats:
    late = (solution.start + instance.cases.duration - instance.rooms.closes[solution.room]).clip(0)
    costs = np.zeros(len(instance.rooms))
    if instance.weighted:
        np.add.at(costs, solution.room, late * instance.cases.weight)
    else:
        np.maximum.at(costs, solution.room, late)
    return costs


def cost(instance: Instance, solution: Solution) -> float:
    return float(room_costs(instance, solution).sum())


def typical_weight(instance: Instance) -> float:
    """A low weight, since it is the light cases that end up late. It sets the scale of temperatures and prices."""
    weight = instance.cases.weight
    weights = np.sort(weight[weight > 1e-9 * weight.max(initial=0)])
    return max(1.0, float(weights[len(weights) // 8])) if len(weights) else 1.0


def share_out(instance: Instance, class_of: Ints, classes: Ints, start: Ints) -> Ints:
    """A room of its class for each case. From the last back, each takes the first that is free, so few run late."""
    room, ready, taken_from = np.empty_like(start), start + instance.cases.length, np.full(len(class_of), NEVER)
    for case in np.argsort(-ready, kind="stable").tolist():
        rooms = np.flatnonzero(class_of == classes[case])
        room[case] = rooms[(taken_from[rooms] >= ready[case]).argmax()]
        taken_from[room[case]] = start[case]
    return room
