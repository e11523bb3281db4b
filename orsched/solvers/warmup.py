"""Compile every kernel ahead of its first use: `python -m orsched.solvers.warmup`."""

from orsched.model import Case, Day
from orsched.model.setup import alike_rooms
from orsched.solvers.entry import solve


def warm_up() -> None:
    solve(Day(alike_rooms(2, 0, 5), (Case("A", 4), Case("B", 4), Case("C", 4))), iterations=1)


if __name__ == "__main__":
    warm_up()
