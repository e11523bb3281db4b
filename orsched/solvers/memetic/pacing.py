"""Sharing a time limit between the search, the proof and what follows them."""

from orsched.solvers.watch import Watch

# The proof's time, as a share of the search's. It gets more once the search stalls.
_PROOF_SHARE, _KEEN_PROOF_SHARE = 0.3, 1.0
_LEAST_PROOF_SECONDS = 0.03
# Of the time limit, at most: what is kept back for tidying, and what it may take when the search ends early.
_TIDYING_SHARE, _EARLY_TIDYING_SHARE = 0.12, 0.25


class Pacing:
    """Learns how long a move takes. With no time limit, nothing that it says of moves depends on that.

    The search ends after `share` of the time limit, less the time for `tidying_moves`.
    """

    def __init__(self, watch: Watch, threads: int, share: float = 1, tidying_moves: int = 0) -> None:
        self._watch, self._threads, self._tidying_moves = watch, threads, tidying_moves
        self._limit = share * watch.time_limit
        self._seconds, self._moves, self._proof_credit = 1e-7, 1, 0.0

    def count(self, seconds: float, moves: int) -> None:
        self._seconds += seconds
        self._moves += moves

    @property
    def seconds_left(self) -> float:
        """Of the search and the tidying."""
        return self._limit - self._watch.seconds

    @property
    def seconds_for_tidying(self) -> float:
        return min(self.seconds_left, _EARLY_TIDYING_SHARE * self._watch.time_limit)

    @property
    def search_seconds_left(self) -> float:
        return self.seconds_left - min(_TIDYING_SHARE * self._limit, self._tidying_seconds)

    def stretch(self, moves: int, children: int, proving: bool) -> float:
        """The factor for a generation of so many moves in all.

        An annealing that is cut off while hot is wasted, so the last generation takes just the time that is left.
        """
        cores = max(self._threads / 2, self._threads - 0.7 * proving)
        affordable = self.search_seconds_left * cores / (self._per_move * moves * (1 + 0.5 / children))
        return 1 if affordable > 2 else max(0, affordable)

    def proof_seconds(self, moves: int, keen: bool) -> float:
        """The proof's slice of a generation that makes this many moves, less what earlier slices overran."""
        due = _LEAST_PROOF_SECONDS + moves * self._per_move * (_KEEN_PROOF_SHARE if keen else _PROOF_SHARE)
        self._proof_credit = min(self._proof_credit, 0) + due
        return self._proof_credit

    def count_proof(self, seconds: float) -> None:
        self._proof_credit -= seconds

    def tidying_moves(self, seconds: float) -> int:
        return int(self._tidying_moves * min(1.0, seconds / self._tidying_seconds))

    @property
    def _per_move(self) -> float:
        return max(self._seconds / self._moves, 1e-7)

    @property
    def _tidying_seconds(self) -> float:
        """Tidying's moves take longer than the search's, and it runs two searches at a time."""
        return 2.5 * self._per_move * self._tidying_moves / min(2, self._threads)
