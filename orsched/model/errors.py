"""The one error that users are meant to see."""

import re
import reprlib

_LONGEST_WORD, _LONGEST_LINE, _LONGEST_MESSAGE = 300, 1000, 8000
_BRIEF = reprlib.Repr()
_BRIEF.maxlevel, _BRIEF.maxstring, _BRIEF.maxother = 2, 80, 80


class InputError(ValueError):
    """Input that cannot be used. The message is plain text that names the place and the cause."""

    def __str__(self) -> str:
        """Names and values of any length can be in it. Cutting out middles keeps the place and the cause."""
        text = re.sub(rf"\S{{{_LONGEST_WORD},}}", lambda word: _ends(word[0], 80), super().__str__())
        return _ends("\n".join(_ends(line, _LONGEST_LINE) for line in text.split("\n")), _LONGEST_MESSAGE)


def shown(value: object) -> str:
    """A refused value as a message quotes it: short, however long or deeply nested it is."""
    return _ends(_BRIEF.repr(value), 80)


def _ends(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
