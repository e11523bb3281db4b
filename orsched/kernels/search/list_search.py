"""Annealing over one list of all the cases, each started at its first fit after those before it.

A delay passes from room to room through the pools here, so this search suits days on which they are scarce. It sweeps
along the list and keeps the bookings behind it, so that a move times only the cases from its own place on.
"""

from typing import NamedTuple

import numpy as np

from orsched.kernels.common.instance import NONE, Instance
from orsched.kernels.common.jit import Ints, Table, columns, inlined, kernel, table
from orsched.kernels.common.rng import State, below, luck
from orsched.kernels.common.timing import (
    EMPTY,
    LIVE,
    TRIAL,
    Profile,
    copy_layer,
    first_fit,
    fit_room,
    hold_all,
    new_profile,
    out_of_turn,
)
from orsched.kernels.search.annealing import Best, Cooling, beats, must_end
from orsched.kernels.search.state import out_of_place, shift

_NEARBY = 10
_IDLE_SHARE = 0.2  # what a room's idle step weighs, in last temperatures; it gives plateaus a slope
_ON_THE_CHAIN = 3  # moves at a case that holds up a late one, against one at any other

# `delays` is the case that this one holds up, on a chain that ends in a late case; NONE off those chains.
_JOB = columns("room start trial_room trial_start delays queued")
_ROOM = columns("ready late last passed")  # `queued` and `passed` are scratch for `_queue_in_turn`


class Queue(NamedTuple):
    """Of the layers of `rooms` and `profile`, LIVE is as the sweep has left them, and TRIAL as a move does."""

    order: Ints  # (N,)
    jobs: Table  # (N,) _JOB, by case
    rooms: Table  # (3, M) _ROOM
    profile: Profile


def new_queue(instance: Instance) -> Queue:
    cases, rooms = instance.allowed.shape
    by_layer = table(_ROOM, (3, rooms), ready=instance.rooms.opens, last=NONE, passed=NONE)
    return Queue(np.arange(cases), table(_JOB, cases), by_layer, new_profile(instance, overbooking=False))


@kernel
def anneal_list(instance: Instance, queue: Queue, cooling: Cooling, best: Best, rng: State) -> None:
    """Change the queue's `order` and its jobs' `room`, and improve `best`. With no moves, it only times the queue."""
    order, jobs, size = queue.order, queue.jobs, len(queue.order)
    idle_price, moves = _IDLE_SHARE * cooling.cold, 0
    if instance.ordered:
        _queue_in_turn(instance, queue)
    while True:
        heat = cooling.hot * (cooling.cold / cooling.hot) ** (moves / max(1, cooling.moves))
        _restore(queue, EMPTY, LIVE)
        value, behind = np.inf, (0, 0.0, 0)
        for place in range(size):
            tries = _ON_THE_CHAIN if jobs[order[place]].delays != NONE else 1
            for attempt in range(0 if place else -1, tries):
                origin, target, swaps = (place, place, False) if attempt < 0 else _change(instance, queue, place, rng)
                limit = value + heat * luck(rng)
                _restore(queue, LIVE, TRIAL)
                faults, cost, idle = behind
                new_value = 0.0
                for at in range(place, size):
                    case, room = order[at], jobs[order[at]].trial_room
                    start, miss = first_fit(instance, queue.profile, TRIAL, case, room, queue.rooms[TRIAL, room].ready)
                    jobs[case].trial_start = start
                    unranked, late, waited = _book(instance, queue, TRIAL, case, room, start)
                    faults, cost, idle = faults + miss + unranked, cost + late, idle + waited
                    new_value = cost + cooling.miss_price * faults + idle_price * idle
                    if new_value > limit:
                        break
                _settle(queue, place, new_value <= limit)
                if new_value <= limit:
                    value = new_value
                    if beats(best, faults, cost, 0.0):
                        _keep(best, jobs, faults, cost)
                elif swaps:
                    order[origin], order[target] = order[target], order[origin]
                else:
                    shift(order, target, origin)
                moves += 1
                if moves > cooling.moves or must_end(best):
                    return
            job = jobs[order[place]]
            miss = fit_room(instance, order[place], job.room, job.start)[1]
            unranked, late, waited = _book(instance, queue, LIVE, order[place], job.room, job.start)
            behind = (behind[0] + miss + unranked, behind[1] + late, behind[2] + waited)
        _sort_by_start(queue)
        _mark_chains(instance, queue, rng)


@inlined
def _queue_in_turn(instance: Instance, queue: Queue) -> None:
    """Put each case after its patient's case before. Rooms keep their order, unless they all wait for each other."""
    order, jobs, cases = queue.order, queue.jobs, instance.cases
    _restore(queue, EMPTY, TRIAL)
    for case in range(len(jobs)):
        jobs[case].queued = False
    for place in range(len(order)):
        chosen = NONE
        for at in range(place, len(order)):
            own, room = cases[order[at]], queue.rooms[TRIAL, jobs[order[at]].room]
            due = NONE if room.last == NONE else cases[room.last].follower
            if due == (NONE if own.leader == NONE else order[at]) and (
                own.previous == NONE or jobs[own.previous].queued
            ):
                chosen = at if chosen == NONE or room.passed != place else chosen
                if room.passed != place:
                    break
            room.passed = place
        shift(order, max(chosen, place), place)
        jobs[order[place]].queued = True
        queue.rooms[TRIAL, jobs[order[place]].room].last = order[place]


@inlined
def _restore(queue: Queue, source: int, target: int) -> None:
    copy_layer(queue.profile, source, target)
    for room in range(queue.rooms.shape[1]):
        queue.rooms[target, room] = queue.rooms[source, room]


@inlined
def _book(instance: Instance, queue: Queue, layer: int, case: int, room: int, start: int) -> tuple[int, float, int]:
    """Put the case last in its room. Returns how far that is out of order, the added cost and the room's idle time."""
    own, state = instance.cases[case], queue.rooms[layer, room]
    hold_all(instance, queue.profile, layer, case, start, True)
    misses = out_of_turn(instance, queue.profile, layer, case, start) if instance.ordered else 0
    if instance.ranked or instance.joined:
        misses += out_of_place(instance.cases, state.last, case)
    late = max(0, start + own.duration - instance.rooms[room].closes)
    result = misses, own.weight * (late - state.late), start - state.ready
    state.ready, state.last, state.late = start + own.length, case, 0 if instance.weighted else late
    return result


@inlined
def _change(instance: Instance, queue: Queue, place: int, rng: State) -> tuple[int, int, bool]:
    """Change the order and the trial rooms from `place` on. Returns the two places, and whether they were swapped."""
    order, jobs = queue.order, queue.jobs
    later = _partner(instance, queue, place, rng)
    case, other, kind = order[place], order[later], below(rng, 20)
    here, there = jobs[case].room, jobs[other].room
    if kind < 2:
        for at in range(place, len(order)):
            job = jobs[order[at]]
            if job.room == here or job.room == there:
                _assign(instance, jobs, order[at], here + there - job.room)
        return place, place, False
    if kind < 10:
        if below(rng, 6):
            _assign(instance, jobs, case, there)
            _assign(instance, jobs, other, here)
        order[place], order[later] = other, case
        return place, later, True
    origin, target = (place, later) if kind < 14 else (later, place) if kind < 18 else (place, place)
    if origin == target or below(rng, 2):
        moved = order[origin]
        _assign(instance, jobs, moved, instance.choices[moved, below(rng, instance.cases[moved].choice_count)])
    shift(order, origin, target)
    return origin, target, False


@inlined
def _assign(instance: Instance, jobs: Table, case: int, room: int) -> None:
    if instance.allowed[case, room] and instance.cases[case].bundle == NONE:
        jobs[case].trial_room = room


@inlined
def _partner(instance: Instance, queue: Queue, place: int, rng: State) -> int:
    """A later place: of the case that this one holds up, of one that shares its pool, near in time, or any."""
    case, kind, left, wanted = queue.order[place], below(rng, 6), len(queue.order) - place, NONE
    if kind == 0:
        wanted = queue.jobs[case].delays
    elif kind == 1 and instance.cases[case].demand_count:
        pool = instance.pools[instance.demands[case, below(rng, instance.cases[case].demand_count)].pool]
        wanted = instance.users[pool.first_user + below(rng, pool.end_user - pool.first_user)]
    for at in range(place + 1, len(queue.order) if wanted != NONE else 0):
        if queue.order[at] == wanted:
            return at
    reach = min(left, _NEARBY + queue.rooms.shape[1] // 2) if kind < 4 else left
    return place + min(1 + below(rng, reach), left - 1)


@inlined
def _settle(queue: Queue, place: int, accepted: bool) -> None:
    """Make the trial and the real places agree again."""
    for at in range(place, len(queue.order)):
        job = queue.jobs[queue.order[at]]
        if accepted:
            job.room, job.start = job.trial_room, job.trial_start
        else:
            job.trial_room = job.room


@inlined
def _keep(best: Best, jobs: Table, faults: int, cost: float) -> None:
    best.score[0], best.score[1], best.score[2] = faults, cost, 0.0
    for case in range(len(jobs)):
        best.room[case], best.start[case] = jobs[case].room, jobs[case].start


@inlined
def _sort_by_start(queue: Queue) -> None:
    order, jobs = queue.order, queue.jobs
    for place in range(1, len(order)):
        target = place
        while target > 0 and jobs[order[target - 1]].start > jobs[order[place]].start:
            target -= 1
        shift(order, place, target)


@inlined
def _mark_chains(instance: Instance, queue: Queue, rng: State) -> None:
    """From each late case back: mark the case that ends just as it starts, in its room or on one of its pools."""
    order, jobs = queue.order, queue.jobs
    for case in range(len(jobs)):
        late = jobs[case].start + instance.cases[case].duration > instance.rooms[jobs[case].room].closes
        jobs[case].delays = case if late or jobs[case].start > instance.cases[case].deadline else NONE
    for place in range(len(order) - 1, 0, -1):
        case, ties, cause = order[place], 0, NONE
        for earlier in range(place if jobs[case].delays != NONE else 0):
            if _holds_up(instance, jobs, order[earlier], case):
                ties += 1
                cause = order[earlier] if below(rng, ties) == 0 else cause
        if cause != NONE:
            jobs[cause].delays = case


@inlined
def _holds_up(instance: Instance, jobs: Table, first: int, second: int) -> bool:
    lead = jobs[second].start - jobs[first].start
    if jobs[first].room == jobs[second].room:
        return lead == instance.cases[first].length
    for at in range(instance.cases[first].demand_count):
        for other_at in range(instance.cases[second].demand_count):
            held, wanted = instance.demands[first, at], instance.demands[second, other_at]
            if held.pool == wanted.pool and held.end - wanted.begin == lead:
                return True
    return False
