"""Building a problem's graph, one class of rooms at a time."""

import numpy as np

from orsched.kernels.common.jit import Floats, Ints
from orsched.kernels.common.problem import NONE, Problem
from orsched.kernels.proof.network import HEAD, KIND, NEXT, PLACE, START, TAIL, Arcs, Kinds, Part, mark_arcs, write_arcs
from orsched.kernels.proof.pricing import Network
from orsched.solvers.proof.graph import Graph, same_node
from orsched.solvers.proof.ledger import Steps

_ARCS_PER_STEP = 100_000


def size(problem: Problem, beyond_close: int) -> int:
    """How many arcs a timed graph would have, roughly. Other graphs have fewer."""
    rooms = np.unique(problem.twin)
    width = _horizons(problem, beyond_close)[rooms] - problem.opens[rooms]
    return int((width * (problem.allowed[:, rooms].sum(axis=0) + 3)).sum())


def build(problem: Problem, beyond_close: int, timed: bool = False, merge_kinds: bool = True) -> Steps[Graph]:
    """The graph whose horizon is at least `beyond_close` steps after each room's closing time."""
    kind_of, kinds = _kinds(problem, timed, merge_kinds)
    rooms, part_of, room_counts = np.unique(problem.twin, return_inverse=True, return_counts=True)
    horizons = _horizons(problem, beyond_close)[rooms]
    blocks, sources, first_arc, first_node = [], [], 0, 0
    for part, (room, horizon) in enumerate(zip(rooms.tolist(), horizons.tolist(), strict=True)):
        arcs, cost = _arcs(problem, kinds, room, horizon, timed)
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
            yield
        first_arc, first_node = first_arc + len(arcs), first_node + int(tail.max(initial=0)) + 1

    take, skip, kind, node, arc_part, start, cost = map(np.concatenate, zip(*blocks, strict=True))
    take, skip, source = (np.minimum(link, first_arc) for link in (take, skip, np.array(sources).astype(np.uint32)))
    unwatched, counts = np.zeros(0, np.uint32), (room_counts.astype(np.float64), kinds.size.astype(np.float64))
    network = Network(take, skip, kind, cost, unwatched, unwatched, source, *counts, capacity=np.zeros(0))
    watched = np.zeros(0, np.int64)
    return Graph(problem, network, node, arc_part, start, kind_of, kinds.case, part_of, horizons, timed, watched)


def _arcs(problem: Problem, kinds: Kinds, room: int, horizon: int, timed: bool) -> tuple[Arcs, Floats]:
    takes = problem.allowed[:, room]
    turnover = int((problem.length - problem.duration)[takes].min()) if takes.any() else 0
    out_of_order = problem.pinned | (problem.weighted & (problem.release > problem.closes[room] + turnover))
    part = Part(room, horizon, turnover, timed or bool(out_of_order[takes].any()), timed)
    layers, width = 3 if problem.ranked else 1, horizon - int(problem.opens[room])
    used = np.zeros((layers, width, 3, len(kinds.case)), np.bool_)
    mark_arcs(problem, kinds, part, np.zeros(width, np.bool_), used)
    most = 2 * (np.count_nonzero(used) + layers * width + len(takes))
    arcs, cost = np.empty((most, 6), np.int32), np.empty(most)
    count = write_arcs(problem, kinds, part, used, arcs, cost)
    return arcs[:count], cost[:count]


def _horizons(problem: Problem, beyond_close: int) -> Ints:
    """Past every release, and late enough that whatever follows is wholly overtime."""
    turnover = (problem.length - problem.duration).max()
    return np.maximum(problem.closes + turnover + beyond_close, problem.release.max()) + 1


def alike_cases(problem: Problem, with_surgeons: bool) -> tuple[Ints, Ints, Ints]:
    """The first case of each kind, each case's kind, and each kind's size."""
    traits = [problem.duration, problem.length, problem.weight, problem.release, problem.pinned, problem.rank]
    table = np.column_stack([*traits, problem.surgeon * with_surgeons, np.packbits(problem.allowed, axis=1)])
    return np.unique(table, axis=0, return_index=True, return_inverse=True, return_counts=True)[1:]


def _kinds(problem: Problem, timed: bool, merge: bool) -> tuple[Ints, Kinds]:
    cases = np.arange(len(problem.length))
    alike = alike_cases(problem, timed)
    case, kind_of, count = alike if merge else (cases, cases, np.ones_like(cases))
    on_time = np.lexsort((-problem.length[case], problem.release[case]))
    # Alike cases must be neighbours. Branching renames them by cost, which must not move them past an equal ratio.
    late = np.lexsort((alike[1][case], -problem.weight[case] / problem.length[case]))
    return kind_of, Kinds(case, count, np.array([on_time, late, late]))
