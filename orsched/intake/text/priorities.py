"""Priorities are words or ranks, and become weights only when the user says which."""

from collections.abc import Iterable, Mapping

from orsched.intake.text.names import Spellings, name_key
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import kind_of, unit_of, words
from orsched.model.words import natural_key

_SUGGESTED = {"emergency": 5, "urgent": 3, "soon": 2, "routine": 1}
PRIORITY_KINDS = tuple(_SUGGESTED)


def is_urgency(text: str) -> bool:
    """'Urgent', also as 'Class 2 - urgent (within 24 h)'. 'Emergency laparotomy' is a procedure."""
    if kind_of(text, *PRIORITY_KINDS):
        return True
    said = [word for word in words(text[:80]) if len(word) > 1 and not word.isdigit()]
    rest = [word for word in said if not kind_of(word, *PRIORITY_KINDS)]
    return len(rest) < len(said) and all(kind_of(word, "about_urgency") or unit_of(word) for word in rest)


def priority_values(cells: Iterable[str]) -> list[str]:
    spelling = Spellings()
    return sorted({spelling(text) for text in dict.fromkeys(cells) if not is_empty(text)}, key=natural_key)


def weight_of(priority: str, weights: Mapping[str, float]) -> float | None:
    key = name_key(priority)
    return next((weight for text, weight in reversed(list(weights.items())) if name_key(text) == key), None)


def suggested_weights(values: list[str]) -> dict[str, float]:
    """A start for the user to confirm: by the words' meaning, or else taking the first rank as the most urgent."""
    ranks = [value for value in values if len(value) == 1 or any(map(str.isdigit, value))]
    suggested: dict[str, float] = {}
    for value in values:
        kinds = [kind for text in (value, *words(value)) if len(text) > 1 and (kind := kind_of(text, *_SUGGESTED))]
        if {"non", "not", "no", "nicht", "niet", "nao"} & set(words(value)):
            kinds = ["routine"]
        by_rank = len(ranks) - ranks.index(value) if value in ranks and not kind_of(value, "no") else 1
        suggested[value] = (
            _SUGGESTED[kinds[0]] if kinds else 3 if value.isalpha() and kind_of(value, "yes") else by_rank
        )
    return suggested
