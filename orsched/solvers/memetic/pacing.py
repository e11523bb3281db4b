"""Sharing a time limit between the search, the proof and the tidying."""

from orsched.solvers.watch import Watch

_TIDYING_SHARE = 0.12  # of the time limit, at most
# The proof's time, as a share of the search's. It gets more once the search stalls, on a day that it may close.
_PROOF_SHARE, _KEEN_PROOF_SHARE = 0.2, 1.0
_LEAST_PROOF_SECONDS = 0.03


class Pacing:
    """Learns how long a move takes. With no time limit, nothing that it says of moves depends on that."""

    def __init__(self, watch: Watch, threads: int, tidying_moves: int) -> None:
        self._watch, self._threads, self._tidying_moves = watch, threads, tidying_moves
        self._seconds, self._moves = 1e-7, 1

    def count(self, seconds: float, moves: int) -> None:
        self._seconds += seconds
        self._moves += moves

    @property
    def search_seconds_left(self) -> float:
        return self._watch.remaining - min(_TIDYING_SHARE * self._watch.time_limit, self._tidying_seconds)

    def fitted(self, moves: int, children: int) -> int:
        """An annealing that is cut off while hot is wasted, so the last generation takes just the time that is left."""
        affordable = self.search_seconds_left * self._threads / (self._per_move * (children + 1) * (1 + _PROOF_SHARE))
        return moves if affordable > 2 * moves else int(max(0, affordable))

    def proof_seconds(self, moves: int, keen: bool) -> float:
        """The proof's slice of a generation that makes this many moves."""
        return _LEAST_PROOF_SECONDS + moves * self._per_move * (_KEEN_PROOF_SHARE if keen else _PROOF_SHARE)

    def tidying_moves(self, seconds: float) -> int:
        return int(self._tidying_moves * min(1.0, seconds / self._tidying_seconds))

    @property
    def _per_move(self) -> float:
        return max(self._seconds / self._moves, 1e-7)

    @property
    def _tidying_seconds(self) -> float:
        """Tidying's moves take longer than the search's, and it runs two searches at a time."""
        return 2 * self._per_move * self._tidying_moves / min(2, self._threads)
