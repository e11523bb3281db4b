"""Each browser's session, held in memory for a bounded time and number."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable

from orsched.ui.session import Session

KEEP_HOURS = 12
MOST_SESSIONS = 50
_SWEEP_SECONDS = 60


class Store:
    def __init__(self, new_session: Callable[[], Session], clock: Callable[[], float] = time.time) -> None:
        self._new_session = new_session
        self._clock = clock
        self._lock = threading.RLock()
        self._held: OrderedDict[str, tuple[float, Session]] = OrderedDict()  # the least recently used comes first

    def get(self, token: str) -> Session:
        with self._lock:
            self._drop_expired()
            session = self._held.pop(token)[1] if token in self._held else self._new_session()
            if len(self._held) >= MOST_SESSIONS:
                # A visitor who only looked at the sample loses nothing by going first.
                self._drop(min(self._held, key=lambda other: self._held[other][1].revision > 0))
            self._held[token] = (self._clock(), session)
            return session

    def sweep_for_ever(self) -> None:
        """Patient data must leave memory on time even if nobody comes back."""
        while True:
            time.sleep(_SWEEP_SECONDS)
            self._drop_expired()

    def _drop_expired(self) -> None:
        with self._lock:
            oldest = self._clock() - KEEP_HOURS * 3600
            for token in [token for token, (used, _) in self._held.items() if used < oldest]:
                self._drop(token)

    def _drop(self, token: str) -> None:
        self._held.pop(token)[1].stop_jobs()
