"""Looks words up in vocabulary.toml: what a header means, and which fields it could be."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from pathlib import Path

from orsched.intake.text.intervals import interval_meanings

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))
_LONGEST_HEADER = 80
_WORD = re.compile(r"[^\W\d_]+|\d+|#")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ABBREVIATION = re.compile(r"[^\W\d_]{4,}\.")
# Shorter words than three letters count inside a compound only if they are among these.
_JOINABLE = {"op", "ok", "or", "id", "no", "nr", "of", "de", "in", "dt", "tm", "s", "h"}
# A textbook's symbol after a header, as in "Room (k)" or "Weight (w_j)", and any other remark there.
_SYMBOL = re.compile(r"(?<=\w\w) ?[(\[](?![hmsu][)\]])[a-zα-ω](_\{?\w{1,3}\}?)?[)\]]$")
_REMARK = re.compile(r"(?<=\w\w)( ?[(\[].*[)\]]|[ _][a-z](_\w{1,2})?)$")
_NAMED_BY_STEM = ("surgeon", "specialty", "weight", "priority", "assistants", "anaesthetist", "equipment")
_EVENTS = {"start", "end", "inside"}
UNKNOWN = "unknown"


def words(text: str) -> list[str]:
    """Lower-case words and numbers, without accents or punctuation."""
    if not text.isascii():
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return _WORD.findall(text.casefold())


def header_words(text: str) -> list[str]:
    """As `words`, but 'InRoomTime' is three."""
    return words(_CAMEL_HUMP.sub(" ", text))


def squash(text: str) -> str:
    """Text as it is compared: 'Durée (h)' gives 'dureeh'."""
    return "".join(words(text))


def _terms(text: str) -> frozenset[str]:
    return frozenset(map(squash, text.split()))


@dataclass(frozen=True)
class Field:
    label: str
    needs: list[str]
    allows: str
    prefers: dict[str, int] = field(default_factory=dict)
    strict: bool = False

    def rank(self, meant: frozenset[str]) -> int | None:
        """How well a header with these meanings names the field; None if it does not."""
        allowed = {*self.allows.split(), *self.prefers, *([] if self.strict else [UNKNOWN])}
        for at, entry in enumerate(self.needs):
            needed = set(entry.split())
            if needed <= meant <= needed | allowed:
                return 100 - 10 * at - 12 * (UNKNOWN in meant) + sum(self.prefers.get(name, 0) for name in meant)
        return None


FIELDS = {name: Field(**rule) for name, rule in _DATA["fields"].items()}
VALUES = {kind: _terms(text) for kind, text in _DATA["values"].items()}
MONTHS = {name: number for number, names in enumerate(_DATA["calendar"]["months"], 1) for name in _terms(names)}
WEEKDAYS = {name: number for number, names in enumerate(_DATA["calendar"]["weekdays"]) for name in _terms(names)}
DAY_FIRST_WORDS = _terms(_DATA["calendar"]["day_first"])
_MEANINGS, _WHOLE_HEADERS = (
    {term: tuple(key.split()) for key, text in _DATA[part].items() for term in _terms(text)}
    for part in ("headers", "whole_headers")
)
_COMPOUND_ENDS = _terms(_DATA["compound_ends"])
_LINKS = _terms(_DATA["links"])
_LONGEST_TERM = max(map(len, _MEANINGS))


def kind_of(text: str, *kinds: str) -> str | None:
    """The first of these kinds of value that the text is a word for."""
    key = squash(text)
    return next((kind for kind in kinds if key in VALUES[kind]), None)


@lru_cache(maxsize=4096)
def meanings(header: str) -> frozenset[str]:
    """What the header's words mean."""
    if len(header) > _LONGEST_HEADER:
        return frozenset([UNKNOWN])
    parts, abbreviated = header_words(_SYMBOL.sub("", header)), set(map(squash, _ABBREVIATION.findall(header)))
    meant = _terms_in(parts, abbreviated)
    if meant & _EVENTS and "duration" not in _MEANINGS.get("".join(parts), ()):
        for at in range(1, len(parts)):
            linked = parts[at] in _LINKS
            before, after = _terms_in(parts[:at], abbreviated), _terms_in(parts[at + linked :], abbreviated)
            if interval := interval_meanings(before, after, linked):
                return interval
    return meant


def _terms_in(parts: list[str], abbreviated: set[str]) -> frozenset[str]:
    """The meanings of these words, by their split into the fewest known terms."""
    text, ends = "".join(parts), list(accumulate(map(len, parts)))
    if text in _WHOLE_HEADERS:
        return frozenset(_WHOLE_HEADERS[text])
    word_end = dict(zip([0, *ends], ends, strict=False))
    best: dict[int, tuple[float, tuple[str, ...]]] = {0: (0, ())}
    for start in range(len(text)):
        if start not in best:
            continue
        steps: list[tuple[int, float, tuple[str, ...]]] = []
        if start in word_end:
            word = text[start : word_end[start]]
            steps.append((word_end[start], 10, _unlisted(word, word in abbreviated)))
        for end in range(start + 1, min(len(text), start + _LONGEST_TERM) + 1):
            term, whole = text[start:end], start in word_end and end in ends
            if term in _MEANINGS and (whole or len(term) > 2 or term in _JOINABLE):
                plural = term == "s" and not whole
                steps.append((end, 1 if whole else 1.5, () if plural else _MEANINGS[term]))
        for end, cost, meant in steps:
            option = (best[start][0] + cost, best[start][1] + meant)
            best[end] = min(best.get(end, option), option)
    return frozenset(best[len(text)][1]) - {"filler"}


def _unlisted(word: str, abbreviated: bool) -> tuple[str, ...]:
    """What can be told of a word that the vocabulary lacks."""
    if abbreviated and len(meant := {_MEANINGS[term] for term in _MEANINGS if term.startswith(word)}) == 1:
        return meant.pop()
    return (UNKNOWN, *(meaning for end in _COMPOUND_ENDS if word.endswith(end) for meaning in _MEANINGS[end]))


@lru_cache(maxsize=4096)
def candidates(header: str) -> dict[str, int]:
    """The fields that the header could name, each with its rank."""
    meant = meanings(header)
    ranks = {name: rank for name, rule in FIELDS.items() if (rank := rule.rank(meant)) is not None}
    stem = meanings(_REMARK.sub("", header[:_LONGEST_HEADER]))
    about_more = (meant - stem) & {"other", "body", "assistant", "secondary", "patient"} or "min" in words(header)
    if stem != meant and not about_more:
        # The h of "Surgeon (h)" is no unit, and "(last, first)" no position.
        by_stem = {name: rank for name in _NAMED_BY_STEM if (rank := FIELDS[name].rank(stem)) and rank > 70}
        return {name: rank - 5 for name, rank in by_stem.items()} or ranks
    return ranks


def unit_of(text: str) -> str | None:
    """The unit of time that a header or a suffix names."""
    meant = meanings(text)
    return next((unit for unit in ("minutes", "hours", "seconds", "days", "units") if unit in meant), None)
