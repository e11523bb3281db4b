"""One spelling for each surgeon, room and specialty."""

import re
import unicodedata
from collections.abc import Iterable

from orsched.intake.vocabulary import kind_of, meanings

_NUMBERED_ROOM = re.compile(r"([^\W\d]*)[ -]?0*(\d+)")


def name_key(name: str) -> str:
    """Equal for 'Dr. Noël', 'DR NOËL' and 'Dr.Noël'."""
    return re.sub(r"\s|(?<=[^\W\d])\.", "", unicodedata.normalize("NFKC", name).casefold())


class Spellings:
    """Gives each name the spelling that is already known, or else the first one seen."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._exact = list(known)
        self._by_key = {name_key(name): name for name in self._exact}

    def __call__(self, name: str) -> str:
        return name if name in self._exact else self._by_key.setdefault(name_key(name), " ".join(name.split()))

    def knows(self, name: str) -> bool:
        return name_key(name) in self._by_key


class RoomSpellings(Spellings):
    """Also takes '3' and 'Theatre 03' for a known 'OR 3', unless another known room has that number."""

    def __call__(self, name: str) -> str:
        if not self.knows(name) and (number := _room_number(name)):
            same = [room for room in self._exact if _room_number(room) == number]
            if len(same) == 1:
                return same[0]
        return super().__call__(name)

    def several(self, text: str) -> tuple[str, ...] | None:
        """The rooms that a cell lists; None for any room."""
        if self.knows(text):
            return (self(text),)
        if text == "*" or kind_of(text, "any"):
            return None
        parts = re.split(r"[;|\n]" if re.search(r"[;|\n]", text) else r"[,/+&]| or (?!\d)| and ", text)
        return tuple(dict.fromkeys(self(part.strip()) for part in parts if part.strip())) or None


def _room_number(name: str) -> str | None:
    found = _NUMBERED_ROOM.fullmatch(name)
    return found[2] if found and (not found[1] or meanings(found[1]) & {"room", "op"}) else None
