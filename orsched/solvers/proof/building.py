"""Building an instance's graph, one class of rooms at a time."""

import numpy as np

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import Floats, Ints
from orsched.kernels.proof.network import (
    HEAD,
    KIND,
    NEXT,
    PLACE,
    START,
    TAIL,
    Arcs,
    Kinds,
    RoomClass,
    mark_arcs,
    write_arcs,
)
from orsched.kernels.proof.pricing import Network
from orsched.solvers.instances import alike_cases
from orsched.solvers.proof.bounds import Steps
from orsched.solvers.proof.graph import Graph, same_node

_ARCS_PER_STEP = 100_000


def size(instance: Instance, beyond_close: int) -> int:
    """How many arcs the graph can have, roughly."""
    rooms = np.unique(instance.rooms.twin)
    width = _horizons(instance, beyond_close)[rooms] - instance.rooms.opens[rooms]
    return int((width * (instance.allowed[:, rooms].sum(axis=0) + 3)).sum())


def build(instance: Instance, beyond_close: int, merge_kinds: bool = True) -> Steps[Graph]:
    """The graph whose horizon is at least `beyond_close` steps after each room's closing time."""
    kind_of, kinds = _kinds(instance, merge_kinds)
    rooms, part_of, room_counts = np.unique(instance.rooms.twin, return_inverse=True, return_counts=True)
    horizons = _horizons(instance, beyond_close)[rooms]
    blocks, sources, first_arc, first_node = [], [], 0, 0
    for part, (room, horizon) in enumerate(zip(rooms.tolist(), horizons.tolist(), strict=True)):
        arcs, cost = _arcs(instance, kinds, room, horizon)
        tail, head, places = arcs[:, TAIL].astype(np.int64), arcs[:, HEAD].astype(np.int64), 3 * len(kind_of) + 2
        take = same_node(np.searchsorted(tail * places + arcs[:, PLACE], head * places + arcs[:, NEXT]), tail, head)
        skip = same_node(np.arange(1, len(arcs) + 1), tail, tail)
        links = [np.where(link == len(arcs), NONE, link.astype(np.int64) + first_arc) for link in (take, skip)]
        kind = np.where(arcs[:, KIND] == NONE, len(kinds.case), arcs[:, KIND])
        # As an unsigned number NONE is the largest, and so is cut down to the end of the arcs below.
        columns = [*links, kind, tail + first_node, np.full(len(arcs), part), arcs[:, START]]
        blocks.append([*(column.astype(np.uint32) for column in columns), cost])
        sources.append(first_arc if len(arcs) and tail[0] == 0 else NONE)
        if (first_arc + len(arcs)) // _ARCS_PER_STEP > first_arc // _ARCS_PER_STEP:
            yield None
        first_arc, first_node = first_arc + len(arcs), first_node + int(tail.max(initial=0)) + 1

    take, skip, kind, node, arc_part, start, cost = map(np.concatenate, zip(*blocks, strict=True))
    take, skip, source = (np.minimum(link, first_arc) for link in (take, skip, np.array(sources).astype(np.uint32)))
    network = Network(take, skip, kind, cost, source, room_counts.astype(np.float64), kinds.size.astype(np.float64))
    return Graph(instance, network, node, arc_part, start, kind_of, kinds.case, part_of, horizons)


def _arcs(instance: Instance, kinds: Kinds, room: int, horizon: int) -> tuple[Arcs, Floats]:
    takes = instance.allowed[:, room]
    turnover = int((instance.cases.length - instance.cases.duration)[takes].min()) if takes.any() else 0
    out_of_order = (instance.cases.release == instance.cases.deadline) | (
        instance.weighted & (instance.cases.release > instance.rooms.closes[room] + turnover)
    )
    part = RoomClass(room, horizon, turnover, bool(out_of_order[takes].any()))
    layers, width = 3 if instance.ranked else 1, horizon - int(instance.rooms.opens[room])
    used = np.zeros((layers, width, 3, len(kinds.case)), np.bool_)
    mark_arcs(instance, kinds, part, np.zeros(width, np.bool_), used)
    most = 2 * (np.count_nonzero(used) + layers * width + len(takes))
    arcs, cost = np.empty((most, 6), np.int32), np.empty(most)
    count = write_arcs(instance, kinds, part, used, arcs, cost)
    return arcs[:count], cost[:count]


def _horizons(instance: Instance, beyond_close: int) -> Ints:
    """Past every release, and late enough that whatever follows is wholly overtime."""
    turnover = (instance.cases.length - instance.cases.duration).max()
    return np.maximum(instance.rooms.closes + turnover + beyond_close, instance.cases.release.max()) + 1


def _kinds(instance: Instance, merge: bool) -> tuple[Ints, Kinds]:
    cases = np.arange(len(instance.cases.length))
    alike = alike_cases(instance)
    case, kind_of, count = alike if merge else (cases, cases, np.ones_like(cases))
    on_time = np.lexsort((-instance.cases.length[case], instance.cases.release[case]))
    # Alike cases must be neighbours. Branching renames them by cost, which must not move them past an equal ratio.
    late = np.lexsort((alike[1][case], -instance.cases.weight[case] / instance.cases.length[case]))
    return kind_of, Kinds(case, count, np.array([on_time, late, late]))
