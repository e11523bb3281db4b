"""How long each child's local search is. Importing this loads no Numba."""

# Moves for each case: at first, and their growth in each generation.
_FIRST_MOVES, _GROWTH = 150, 3
_GENERATION_MOVES = 200  # at most, for each pair of cases
_LARGE_DAY = 100  # cases
_LEAST_PAIRS = 60  # a small day that stays open is a hard one, and gets the moves of this many partners for each case


def child_moves(cases: int, generation: int, children: int, practical: bool = False) -> int:
    """Short searches first, for a good plan soon. They lengthen until the generation's moves are all shared out."""
    partners = max(cases, min(_LEAST_PAIRS, cases * cases // 5))
    if practical:  # its searches go by an estimate, so a long one gains little before it is simulated
        partners = cases * min(cases, _LARGE_DAY) // _LARGE_DAY
    most = max(min(_FIRST_MOVES, 10 * cases), _GENERATION_MOVES * partners // children)
    return cases * min(_FIRST_MOVES * _GROWTH ** min(generation, 20), most)
