"""One spelling for each surgeon, room and resource, and cells that hold several names."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import kind_of, meanings, words

_NUMBERED_ROOM = re.compile(r"([^\W\d]*)[ -]?0*(\d+)")
_QUOTED = re.compile(r'\s*(?:"((?:[^"]|"")+)"\s*|([^;]*))(?:;|$)')
# These part names only outside brackets.
_CLEAR_BREAK = re.compile(r"(?:[;|\n]|(?<=.)[/&+](?=.)| (?:and|et|und|en|with|avec|mit|met) )(?![^(]*\))")
_DOUBTFUL_BREAK = re.compile(r"(?:,| [ye] | [-–] )(?![^(]*\))")
_THING_BREAK = re.compile(r"(?:[;|\n,]| [/&] | ?\+ ?| (?:and|et|und|en|y|e) (?![CcXx]\b))(?![^(]*\))")


def name_key(name: str) -> str:
    """Equal for 'Dr. Noël', 'DR NOËL' and 'Dr.Noël'."""
    return re.sub(r"\s|(?<=[^\W\d])\.", "", unicodedata.normalize("NFKC", name).casefold())


class Spellings:
    """Gives each name the spelling that is already known, or else the first one seen."""

    _key = staticmethod(name_key)

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._exact = dict.fromkeys(known)
        self._by_key = {self._key(name): name for name in self._exact}

    def __call__(self, name: str) -> str:
        return name if name in self._exact else self._by_key.setdefault(self._key(name), " ".join(name.split()))

    def knows(self, name: str) -> bool:
        return self._key(name) in self._by_key


class ThingSpellings(Spellings):
    """Also takes 'c arm' for 'C-arm'."""

    @staticmethod
    def _key(name: str) -> str:
        return name_key(name).replace("-", "")

    def is_exactly(self, name: str) -> bool:
        return name in self._exact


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


def joined_names(names: Iterable[str]) -> str:
    """Names in one cell, each quoted if it could be taken for several or for none."""

    def quoted(name: str) -> str:
        plain = re.fullmatch(r"[^\W_][\w .'’-]*[\w.]", name) and len(split_things(name) + split_people(name)) == 2
        clear = plain and not is_empty(name, names=True) and not kind_of(name, "yes", "no", "nobody", "nothing", "role")
        return name if clear else '"' + name.replace('"', '""') + '"'

    return "; ".join(map(quoted, names))


def quoted_names(text: str) -> list[str] | None:
    """The reverse of `joined_names`, for a cell that quotes any of its names."""
    found = _QUOTED.findall(text) if '"' in text else []
    if not any(quoted for quoted, _ in found):
        return None
    return [quoted.replace('""', '"') or bare.strip() for quoted, bare in found if quoted or bare.strip()]


def _listed(text: str) -> list[str]:
    """The names in ['A', 'B'] or [1, 2], as programs write them."""
    if not re.fullmatch(r"\[['\d][^][]*\]", text):
        return []
    return [name for part in text[1:-1].split(",") if (name := part.strip(" '"))]


def split_things(text: str) -> list[str]:
    return _listed(text) or [part.strip() for part in _THING_BREAK.split(text[:2000]) if part.strip()]


def split_people(
    text: str, stands_alone: Callable[[str], bool] = lambda name: False, commas: bool = False
) -> list[str]:
    """'Dr A / Dr B' is two people. 'Smith, Jo' and 'Silva e Costa' are one, unless a part is somebody.

    `commas` says that the column does not write its names with a comma.
    """
    if listed := _listed(text):
        return listed
    people: list[str] = []
    for part in filter(None, map(str.strip, _CLEAR_BREAK.split(text[:2000]))):
        if people and (part[0] == "(" or people[-1].endswith(",") or _is_title(people[-1])):
            people[-1] += f" {part}"  # a name that runs over two lines
        else:
            pieces = [piece.strip() for piece in _DOUBTFUL_BREAK.split(part) if piece.strip()]
            several = len(pieces) > 1 and _are_people(pieces, stands_alone, commas and "," in part)
            people += pieces if several else [part]
    return people if len(people) > 1 else [text]


def _is_title(text: str) -> bool:
    return len(words(text)) == 1 and bool(kind_of(text, "title"))


def _are_people(pieces: list[str], stands_alone: Callable[[str], bool], likely: bool) -> bool:
    if all(piece[-1].isdigit() for piece in pieces):
        return all(piece.strip("0") for piece in pieces[1:])  # codes, unless this is the number 6,00
    strangers = [words(piece) for piece in pieces if not stands_alone(piece)]
    if any(kind_of("".join(said), "degree") or all(len(word) == 1 for word in said) for said in strangers):
        return False  # 'Smith, J' and 'Smith, MD'
    titled = all(len(said) > 1 and kind_of(said[0], "title") for said in strangers)
    initialled = all(len(said) > 1 and min(map(len, said)) == 1 for said in strangers)
    return likely or titled or initialled or len(strangers) < len(pieces) or len(pieces) > 2


def _room_number(name: str) -> str | None:
    found = _NUMBERED_ROOM.fullmatch(name)
    return found[2] if found and (not found[1] or meanings(found[1]) & {"room", "op"}) else None
