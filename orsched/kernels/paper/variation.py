"""Order crossover and the two mutations, each beside the draw of its random choices."""

from orsched.kernels.common.jit import Flags, inlined, kernel
from orsched.kernels.common.rng import State, below
from orsched.kernels.paper.chromosome import Genes, copy

SWAP, PARTITION, UNCHANGED = 0, 1, 2


@inlined
def draw_segment(cases: int, state: State) -> tuple[int, int]:
    """Two cut points with at least one case between them."""
    one, two = below(state, cases), below(state, cases)
    return min(one, two), min(max(one, two) + 1, cases)


@kernel
def crossover(first: Genes, second: Genes, start: int, end: int, child: Genes, kept: Flags) -> None:
    """The child keeps first[start:end] and first's partition; the other cases fill in, in second's order.

    `kept` has one flag for each case, and comes back saying which cases are from `first`.
    """
    copy(first, child)
    kept[:] = False
    for at in range(start, end):
        kept[first[at]] = True
    place = 0
    for at in range(len(kept)):
        if place == start:
            place = end
        if place == len(kept):
            break
        # Always written, and overwritten if it was kept: a branch here would be mispredicted half the time.
        child[place] = second[at]
        place += 0 if kept[second[at]] else 1


@inlined
def draw_mutation(genes: Genes, cases: int, state: State) -> tuple[int, int, int]:
    """The rule, by the toss of a coin where both apply; a position; and the other position or the new symbol."""
    symbols = len(genes) - cases
    if cases > 1 and (symbols == 0 or below(state, 2) == SWAP):
        at = below(state, cases)
        return SWAP, at, _other_than(at, cases, state)
    if cases > 0 and symbols > 0:
        at = cases + below(state, symbols)
        return PARTITION, at, _other_than(int(genes[at]), cases + 1, state)
    return UNCHANGED, 0, 0


@kernel
def mutate(genes: Genes, cases: int, rule: int, at: int, value: int) -> None:
    """Change `genes` by the three values of `draw_mutation`."""
    if rule == SWAP:
        genes[at], genes[value] = genes[value], genes[at]
    elif rule == PARTITION:
        while at > cases and genes[at - 1] > value:
            genes[at] = genes[at - 1]
            at -= 1
        while at < len(genes) - 1 and genes[at + 1] < value:
            genes[at] = genes[at + 1]
            at += 1
        genes[at] = value


@inlined
def _other_than(avoided: int, limit: int, state: State) -> int:
    drawn = below(state, limit - 1)
    return drawn + 1 if drawn >= avoided else drawn
