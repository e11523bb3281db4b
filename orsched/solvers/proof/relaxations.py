"""Easier instances, whose best solution costs no more than the real one's."""

import numpy as np

from orsched.kernels.common.instance import NEVER, NONE, Instance
from orsched.solvers.instances import changed, part, with_columns


def overload_cost(instance: Instance) -> float:
    """The work that cannot fit in the rooms' hours, however it is cut up, at the least weight."""
    cases, rooms = instance.cases, instance.rooms
    last_turnovers = np.sort(cases.length - cases.duration)[-len(rooms) :].sum()
    overload = cases.length.sum() - last_turnovers - (rooms.closes - rooms.opens).sum()
    return float(max(0, overload) * cases.weight.min())


def rooms_alone(instance: Instance) -> Instance:
    """The instance as the network sees it: no pools, blocks or bundles, and no deadlines but fixed starts."""
    cases = instance.cases
    cases = with_columns(cases, bundle=NONE, deadline=np.where(cases.deadline == cases.release, cases.release, NEVER))
    demands = with_columns(instance.demands, pool=NONE)
    return changed(instance, cases=cases, demands=demands, blocks=instance.blocks[:0], barred=instance.barred[:, :0])


def any_room(instance: Instance) -> Instance:
    """Every room takes every case, in any order, at any time from its release."""
    return changed(
        instance,
        cases=with_columns(instance.cases, deadline=NEVER, rank=1, bundle=NONE),
        allowed=np.ones_like(instance.allowed),
        blocks=instance.blocks[:0],
        barred=instance.barred[:, :0],
    )


def coarser(instance: Instance, factor: int) -> Instance | None:
    """The rooms alone, in steps `factor` times as long, each time rounded in the plan's favour.

    Cases shorter than a step go, and there may be none left.
    """
    instance = rooms_alone(instance)
    times = {name: instance.cases[name] // factor for name in ("duration", "length", "release")}
    rooms = with_columns(
        instance.rooms, opens=instance.rooms.opens // factor, closes=-(-instance.rooms.closes // factor)
    )
    coarse, kept = (
        instance._replace(cases=with_columns(instance.cases, **times, deadline=NEVER), rooms=rooms),
        times["duration"],
    )
    return part(coarse, np.flatnonzero(kept)).instance if kept.any() else None


def merged_bundles(instance: Instance) -> Instance:
    """The rooms alone, with each bundle as a single case of its least weight and longest turnover.

    Putting a room's bundles one after another, in the order in which they end, ends none of them later, once
    releases and ranks are dropped.
    """
    own, loose = instance.cases, rooms_alone(instance)
    cases, kept = with_columns(loose.cases, release=0, deadline=NEVER, rank=1), np.ones(len(own), np.bool_)
    for bundle in np.unique(own.bundle[own.bundle != NONE]):
        first, *rest = members = np.flatnonzero(own.bundle == bundle)
        kept[rest], cases.length[first] = False, own.length[members].sum()
        cases.duration[first] = cases.length[first] - (own.length - own.duration)[members].max()
        cases.weight[first] = own.weight[members].min()
    return part(loose._replace(cases=cases), np.flatnonzero(kept)).instance
