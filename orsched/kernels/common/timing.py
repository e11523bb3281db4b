"""First fit: the one timing of the kernels.

A profile counts each pool's use at each step of time, in binary, with one word holding a digit of 64 steps. The count
is offset so that its top digit is set exactly where no unit is free. A test or a booking then takes a few operations.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orsched.kernels.common.bits import count_bits, highest_bit
from orsched.kernels.common.instance import NEVER, NONE, Instance, last_given_time, reach
from orsched.kernels.common.jit import Ints, inlined, ints

EMPTY, LIVE, TRIAL = range(3)  # the layers of a profile; EMPTY holds the absences alone
_ONES = np.uint64(2**64 - 1)
_SLACK = 4  # how many times the busiest room or pool may be stretched by waiting for the others


class Profile(NamedTuple):
    bits: NDArray[np.uint64]  # (3, words, digits)
    digits: Ints  # (P + 1,) pool p has digits[p] up to digits[p + 1] - 1, its top digit
    used: Ints  # (3,) how many words of each layer may differ from EMPTY
    starts: Ints  # (3, N) each booked case's start, else NONE; (3, 0) unless the instance is `ordered`


def new_profile(instance: Instance, overbooking: bool) -> Profile:
    """With `overbooking`, counts have the digits for all of a pool's users at once."""
    pools, absences = instance.pools, instance.absences
    most = np.maximum(pools.capacity - 1, (pools.end_user - pools.first_user) * overbooking)
    digits = ints(np.cumsum([0, *(int(count).bit_length() + 1 for count in most)]))
    given = last_given_time(instance) // 64 + 1
    words = given + _working_steps(instance) // 64 + 2
    empty = np.zeros((words, digits[-1]), np.uint64)
    away = set(absences.pool.tolist())
    for pool, capacity in enumerate(pools.capacity.tolist()):
        first, width = int(digits[pool]), int(digits[pool + 1] - digits[pool])
        empty[:, first : first + width] = [
            _ONES * np.uint64((1 << width - 1) - capacity >> at & 1) for at in range(width)
        ]
        if pool in away:
            free = np.full(64 * (given + 1), capacity)
            for _, begin, end, units in absences[absences.pool == pool].tolist():
                free[begin:end] -= units
            counts = ((1 << width - 1) - free.clip(0)) >> np.arange(width)[:, None] & 1
            packed = np.packbits(counts.astype(np.uint8), axis=1, bitorder="little").view("<u8").T
            empty[:, first : first + width] = packed[np.arange(words).clip(max=given)]
    starts = np.full((3, len(instance.cases) * instance.ordered), NONE, np.int64)
    return Profile(np.array([empty] * 3), digits, np.zeros(3, np.int64), starts)


def _working_steps(instance: Instance) -> int:
    """Enough for any sensible solution, once nothing is waited for but other cases."""
    held, absences = reach(instance), instance.absences
    for_good = np.bincount(absences.pool, absences.units * (absences.end == NEVER), len(instance.pools))
    loads = np.bincount(
        instance.demands.pool.ravel() + 1, np.repeat(held, instance.demands.shape[1]), len(for_good) + 1
    )
    by_pool = loads[1:] / np.maximum(1, instance.pools.capacity - for_good)
    by_room = (held / instance.cases.choice_count) @ instance.allowed
    by_bundle = np.bincount(instance.cases.bundle + 1, held)[1:]
    return int(min(held.sum(), _SLACK * np.concatenate([by_pool, by_room, by_bundle, held]).max() + 64 * 32))


@inlined
def copy_layer(profile: Profile, source: int, target: int) -> None:
    for word in range(max(profile.used[source], profile.used[target])):
        for digit in range(profile.bits.shape[2]):
            profile.bits[target, word, digit] = profile.bits[source, word, digit]
    profile.used[target] = profile.used[source]
    for case in range(profile.starts.shape[1]):
        profile.starts[target, case] = profile.starts[source, case]


@inlined
def fit_room(instance: Instance, case: int, room: int, ready: int) -> tuple[int, int]:
    """The first start from `ready` on in the case's window, pools aside; and by how much it is too late."""
    own = instance.cases[case]
    start, deadline = max(ready, own.release), own.deadline
    for at in range(instance.rooms[room].first_block, instance.rooms[room].end_block):
        block = instance.blocks[at]
        if instance.barred[case, at] and start < block.end and block.begin < start + own.duration:
            if block.end == NEVER:
                deadline = min(deadline, block.begin - own.duration)
            else:
                start = block.end
    return start, max(0, start - deadline)


@inlined
def first_fit(instance: Instance, profile: Profile, layer: int, case: int, room: int, ready: int) -> tuple[int, int]:
    """As `fit_room`, with a unit free for each of the case's demands. Past the profile's end, all is too late."""
    count, at = instance.cases[case].demand_count, 0
    if instance.ordered:
        ready = max(ready, _previous_end(instance, profile, layer, case))
    while True:
        start, miss = fit_room(instance, case, room, ready)
        ready = start
        for _ in range(count):
            demand = instance.demands[case, at]
            beyond = start + demand.end - 64 * profile.bits.shape[1]
            if beyond > 0:
                return start, miss + beyond
            full = last_full(profile, layer, demand.pool, start + demand.begin, start + demand.end)
            if full != NONE:
                ready = full + 1 - demand.begin
                break
            at = at + 1 if at + 1 < count else 0
        if ready == start:
            return start, miss


@inlined
def _previous_end(instance: Instance, profile: Profile, layer: int, case: int) -> int:
    """When the patient's case before this one ends; 0 if none is booked."""
    previous = instance.cases[case].previous
    if previous == NONE or profile.starts[layer, previous] == NONE:
        return 0
    return profile.starts[layer, previous] + instance.cases[previous].duration


@inlined
def out_of_turn(instance: Instance, profile: Profile, layer: int, case: int, start: int) -> int:
    """By how many steps this start is too soon for the patient's case before, and too late for the next, if booked."""
    own = instance.cases[case]
    steps = max(0, _previous_end(instance, profile, layer, case) - start)
    if own.next != NONE and profile.starts[layer, own.next] != NONE:
        steps += max(0, start + own.duration - profile.starts[layer, own.next])
    return steps


@inlined
def last_full(profile: Profile, layer: int, pool: int, begin: int, end: int) -> int:
    """The last step from `begin` until `end` at which the pool has no free unit, or NONE."""
    top, word = np.uint64(profile.digits[pool + 1] - 1), min((end - 1) >> 6, profile.bits.shape[1] - 1)
    while word >= begin >> 6:
        full = profile.bits[layer, np.uint64(word), top] & _mask(word, begin, end)
        if full:
            return 64 * word + highest_bit(full)
        word -= 1
    return NONE


@inlined
def hold(profile: Profile, layer: int, pool: int, begin: int, end: int, booking: bool) -> int:
    """Book a unit, or else give it back. Returns the change in the steps for which the pool is overused."""
    lowest, top = np.uint64(profile.digits[pool]), np.uint64(profile.digits[pool + 1] - 1)
    words, overuse = min(((end - 1) >> 6) + 1, profile.bits.shape[1]), 0
    profile.used[layer] = max(profile.used[layer], words)
    for word in range(begin >> 6, words):
        row, digit = np.uint64(word), lowest
        carry = mask = _mask(word, begin, end)
        was_full = profile.bits[layer, row, top]
        while digit <= top:
            before = profile.bits[layer, row, digit]
            profile.bits[layer, row, digit] = before ^ carry
            carry &= before if booking else ~before
            digit += np.uint64(1)
        overuse += count_bits(mask & (was_full if booking else profile.bits[layer, row, top]))
    # Steps past the profile's end cannot be vouched for.
    overuse += max(0, end - 64 * profile.bits.shape[1])
    return overuse if booking else -overuse


@inlined
def hold_all(instance: Instance, profile: Profile, layer: int, case: int, start: int, booking: bool) -> int:
    """`hold` for each of the case's demands."""
    if instance.ordered:
        profile.starts[layer, case] = start if booking else NONE
    overuse = 0
    for at in range(instance.cases[case].demand_count):
        demand = instance.demands[case, at]
        overuse += hold(profile, layer, demand.pool, start + demand.begin, start + demand.end, booking)
    return overuse


@inlined
def _mask(word: int, begin: int, end: int) -> np.uint64:
    """The word's steps from `begin` until `end`. It must hold at least one."""
    return (_ONES << np.uint64(max(0, begin - 64 * word))) & (_ONES >> np.uint64(max(0, 64 * word + 64 - end)))
