"""Whether a cell marks its case as an add-on or an emergency: one that was not known the evening before."""

from functools import lru_cache

from orsched.intake.text.vocabulary import kind_of, words

_MOST_WORDS = 4  # a longer text is a remark, such as "emergency contact is on file"
_OTHER_SUBJECTS = {"contact", "phone", "admission", "admitted", "source", "department", "dept", "ward"}


@lru_cache(maxsize=4096)
def marks_add_on(header: str, text: str) -> bool:
    """A word such as Emergency in the cell, or a Yes under such a header."""
    if _OTHER_SUBJECTS.intersection(words(header)):
        return False
    return names_add_on(header if kind_of(text, "yes") else text)


def names_add_on(text: str) -> bool:
    said = words(text)
    if len(said) > _MOST_WORDS or _OTHER_SUBJECTS.intersection(said):
        return False
    for at, word in enumerate(said):
        if kind_of(word, "emergency", "add_on") or kind_of("".join(said[at : at + 2]), "add_on"):
            return not any(kind_of(before, "negation", "no") for before in said[:at])
    return False
