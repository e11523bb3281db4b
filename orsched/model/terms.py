"""What a case has in common with others, as terms: its procedure, that procedure's words, its surgeon and specialty."""

import hashlib
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_DATE = re.compile(r"\b((19|20)\d\d[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](19|20)\d\d|\d\d?/\d\d?/\d\d)\b")
_WORD = re.compile(r"[^\W_]+")
_UNSPACED = re.compile("[\u0e00-\u0eff\u3040-\u9fff]")  # Thai, Lao, Japanese and Chinese
_LONGEST_TEXT = 300


class CaseTerms(NamedTuple):
    """`own` is the procedure as this surgeon does it. What the case lacks is None."""

    procedure: str | None
    own: str | None
    surgeon: str | None
    specialty: str | None
    words: tuple[str, ...]

    def each(self) -> list[str]:
        return [*filter(None, self[:4]), *self.words]


def terms_of(procedure: str | None, surgeon: str | None, specialty: str | None) -> CaseTerms:
    """Case, accents, punctuation and dates do not count."""
    said = _words(procedure)
    name, who, field = " ".join(said), _name(surgeon), _name(specialty)
    parts = said if name.isascii() else [part for word in said for part in _parts(word)]
    return CaseTerms(
        f"procedure {name}" if name else None,
        f"own {name}/{who}" if name and who else None,
        f"surgeon {who}" if who else None,
        f"specialty {field}" if field else None,
        tuple({f"word {part}": None for part in parts}),
    )


@lru_cache(maxsize=8192)
def digest(term: str) -> str:
    """A term as it is saved. Free text may name a patient, so none is saved as it was written."""
    return hashlib.blake2b(term.encode(errors="replace"), digest_size=6).hexdigest()


def _words(text: str | None) -> list[str]:
    text = (text or "")[:_LONGEST_TEXT]
    if not text.isascii():
        text = "".join(sign for sign in unicodedata.normalize("NFKD", text) if unicodedata.category(sign)[0] != "M")
    return _WORD.findall(_DATE.sub(" ", text.casefold()))


@lru_cache(maxsize=4096)
def _name(text: str | None) -> str:
    return " ".join(_words(text))


def _parts(word: str) -> list[str]:
    """Pairs of letters stand in for words in a script that has no spaces."""
    if len(word) < 3 or not _UNSPACED.search(word):
        return [word]
    return [word[at : at + 2] for at in range(len(word) - 1)]
