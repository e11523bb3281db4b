"""Text cut to the room that it has."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from orsched.charts.timeline import Bar, Stretch


def text_width(text: str, size: float) -> float:
    """An estimate, on the wide side, for a sans-serif font."""
    return size * sum(map(_em_width, text))


def fitted(text: str, room: float, size: float, keep_end: bool = False) -> str:
    """The text, or its start with an ellipsis, or nothing if too little would be left to mean anything."""
    text = " ".join(text.split())
    if text_width(text, size) <= room:
        return text
    left, kept = room / size - _em_width("…"), 0
    for letter in reversed(text) if keep_end else text:
        left -= _em_width(letter)
        if left < 0:
            break
        kept += 1
    part = (text[len(text) - kept :] if keep_end else text[:kept]).strip()
    if text_width(part, 1) < (1 if keep_end else 1.9):
        return ""
    # The mark keeps the ellipsis on the side where right-to-left text was cut.
    mark = "\u200f" if unicodedata.bidirectional(part[0 if keep_end else -1]) in ("R", "AL") else ""
    return f"{mark}…{part}" if keep_end else f"{part}…{mark}"


def label_span(bar: Bar) -> tuple[int, int, bool]:
    """The start and end of the part of a bar that holds its label, and whether that is the part past closing."""
    if bar.late > bar.late_from - bar.start:
        return bar.late_from, bar.end, True
    return bar.start, bar.late_from, False


def bar_label(name: str, detail: str, room: float, size: float, two_lines: bool) -> tuple[str, str]:
    """A case's id, of which the end tells most, and as much detail as fits after or under it."""
    head = fitted(name, room, size, keep_end=True)
    if two_lines:
        return head, fitted(detail, room, size)
    return head, fitted(detail, room - text_width(f"{head}  ", size), size) if head == name else ""


def timed_label(
    name: str, times: Sequence[str], detail: str, room: float, size: float, most_lines: int
) -> tuple[str, list[str]]:
    """A case's id, then what follows it on its line and on each line below. `times` are wordings, longest first."""

    def time_in(pixels: float) -> str:
        return next((text for text in times if text_width(text, size) <= pixels), "")

    head = fitted(name, room, size, keep_end=True)
    beside = room - text_width(head, size) - size / 2 if head == name else 0
    if most_lines == 1:
        time = time_in(beside - min(text_width(f" {detail}", size), 6 * size)) or (time_in(beside) and times[-1])
        return head, [f"{time} {fitted(detail, beside - text_width(f'{time} ', size), size)}".strip()]
    if most_lines == 2 and time_in(beside):
        return head, [time_in(beside), *filter(None, [fitted(detail, room, size)])]
    return head, ["", *filter(None, [time_in(room), fitted(detail, room, size)])][:most_lines]


def stretch_label(stretch: Stretch, room: float, size: float, two_lines: bool) -> list[str]:
    """The lines of the fullest wording that fits, or else of the shortest, cut."""
    for text in stretch.texts:
        words = text.split()
        halves = ([" ".join(words[:at]), " ".join(words[at:])] for at in range(1, len(words)) if two_lines)
        for lines in ([" ".join(words)], *sorted(halves, key=lambda lines: max(map(len, lines)))[:1]):
            if all(text_width(line, size) <= room for line in lines):
                return lines
    cut = fitted(stretch.texts[-1], room, size)
    return [cut] if cut else []


@lru_cache(maxsize=4096)
def _em_width(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF" or letter in "…MW@%—":
        return 1
    if letter in " iljtfr.,:;'!|()[]-/I":
        return 0.33
    if letter in "mw":
        return 0.85
    return 0.7 if letter.isupper() or ord(letter) > 0x24F else 0.57
