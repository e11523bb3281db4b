"""Text to rows: finds the separator, and keeps a stray quote from swallowing the rows after it."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from orsched.intake.grids.header import header_score
from orsched.intake.grids.sheet import HEADER_SEARCH_ROWS, MAX_COLUMNS, MAX_ROWS, Sheet, require_grid
from orsched.model import InputError

_SEPARATORS = "\t;,|"
_GAP = re.compile(r" {2,}")
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
# Exports keep text from becoming a formula with a leading apostrophe, and zeros from being dropped with ="007".
_GUARD = re.compile(r"""^'(?='*[=+\-@\t\r])|^="([^"]*)"$""")


def read_text(text: str) -> Sheet:
    require_grid(max(text.count("\n"), text.count("\r")) // 3, 1)  # lines may be empty, or parts of one cell
    declared = _DECLARED.match(text)
    lines = re.findall(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text[declared.end() :] if declared else text)
    separator = declared[1] if declared else _separator([line for line in lines[:2000] if line.strip()][:200])
    require_grid(0, max((line.count(separator) for line in lines if len(line) > 100 * MAX_COLUMNS), default=0) // 10)
    rows = _aligned(lines) if separator == " " and not declared else _cut(lines, separator)
    if "'" in text or '="' in text:
        rows = [[_GUARD.sub(r"\1", cell) if cell[:1] in "'=" else cell for cell in row] for row in rows]
    return Sheet(rows, delimited=True, decimal_mark="," if separator == ";" else ".")


def _separator(lines: list[str]) -> str:
    """The one that gives the most recognisable header, and then the most rows of one width."""

    def merit(separator: str) -> tuple[int, float, int]:
        rows = _aligned(lines) if separator == " " else _cut(lines, separator)
        scores = [header_score(row) for row in rows[:HEADER_SEARCH_ROWS]]
        widths = Counter(map(len, rows))
        if best := max(scores, default=0):
            width = len(rows[scores.index(best)])
            return best, widths[width] / len(rows), width
        return 0, max((times / len(rows) for width, times in widths.items() if width > 1), default=0), 0

    lines = [line[: 100 * MAX_COLUMNS] for line in lines]
    usual = max(_SEPARATORS, key=merit)
    if sum(usual in line for line in lines) > len(lines) / 2:
        return usual
    (header, evenness, _), (usual_header, _, _) = merit(" "), merit(usual)
    return " " if header > usual_header or (not usual_header and evenness > 0.9) else usual


def _cut(lines: list[str], separator: str) -> list[list[str]]:
    rows, filled = [], 0
    for record in _records(lines, separator):
        rows.append([cell.strip() for cell in record])
        filled += bool(record)
        if filled > MAX_ROWS or len(record) > MAX_COLUMNS:
            require_grid(filled, len(record))
    return rows


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    at = 0
    while at < len(lines):
        line = lines[at]
        if '"' not in line:
            record, used = line.split(separator) if line.strip() else [], 1
        else:
            record, used = _quoted_record(lines, at, separator)
        yield record
        at += used


def _quoted_record(lines: list[str], at: int, separator: str) -> tuple[list[str], int]:
    """The record that starts at this line, and how many lines it takes."""
    following = (lines[number] for number in range(at, min(len(lines), at + 200)))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        record = next(reader)
        counts = {line.count(separator) for line in lines[at : at + reader.line_num]}
        whole_rows = reader.line_num > 1 and len(counts) == 1 and counts.pop() >= max(1, len(record) - 1)
        if not whole_rows:
            return [cell.replace("\r\n", "\n") for cell in record], reader.line_num
    except csv.Error:
        pass
    if lines[at].count('"') % 2:
        return lines[at].split(separator), 1
    try:
        return next(csv.reader([lines[at].rstrip("\r\n")], delimiter=separator, skipinitialspace=True)), 1
    except csv.Error:
        raise InputError(f"Line {at + 1} holds a cell that is too long to be part of a list.") from None


def _aligned(lines: list[str]) -> list[list[str]]:
    """Columns lined up with spaces are cut where every full line is blank, so that an empty cell shifts nothing."""
    gapped = [line.rstrip() for line in lines[:500] if _GAP.search(line.strip())]
    if not gapped:
        return _cut([line.strip() for line in lines], " ")
    width = Counter(len(_GAP.split(line.strip())) for line in gapped).most_common(1)[0][0]
    full = [line for line in gapped if len(_GAP.split(line.strip())) >= width]
    used = {at for line in full for cell in re.finditer(r"\S+(?: \S+)*", line) for at in range(*cell.span())}
    starts = sorted(at for at in used if at - 1 not in used)
    require_grid(len(lines), len(starts))
    if len(starts) < width:
        return [_GAP.split(line.strip()) for line in lines]
    cuts = [0, *(start - 1 for start in starts[1:])]
    return [_cut_at(line, cuts) for line in lines]


def _cut_at(line: str, cuts: list[int]) -> list[str]:
    if any(line[cut - 1 : cut + 1].strip() == line[cut - 1 : cut + 1] != "" for cut in cuts[1:]):
        return _GAP.split(line.strip())  # a title, or a value that overflows its column
    return [line[start:end].strip() for start, end in pairwise([*cuts, len(line)])]
