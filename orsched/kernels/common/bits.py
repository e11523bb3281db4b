"""Counting bits, each in one machine instruction."""

from typing import Any

import numpy as np
from numba import boolean
from numba.extending import intrinsic, overload


def count_bits(bits: np.uint64) -> int:
    return int(bits).bit_count()


def highest_bit(bits: np.uint64) -> int:
    return int(bits).bit_length() - 1


@intrinsic
def _machine_count(_: Any, bits: Any) -> Any:
    return bits(bits), lambda _, builder, __, values: builder.ctpop(values[0])


@intrinsic
def _machine_leading_zeros(_: Any, bits: Any) -> Any:
    return bits(bits), lambda context, builder, _, values: builder.ctlz(values[0], context.get_constant(boolean, True))


overload(count_bits)(lambda bits: lambda bits: np.int64(_machine_count(bits)))
overload(highest_bit)(lambda bits: lambda bits: 63 - np.int64(_machine_leading_zeros(bits)))
