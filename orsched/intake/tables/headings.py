"""Headings between the cases, which give those below them a date, a room or a surgeon."""

import re
from bisect import bisect
from collections.abc import Collection, Iterator

from orsched.intake.tables.table import Row, Table
from orsched.intake.text.dates import date_within, is_date
from orsched.intake.text.values import is_empty, is_error
from orsched.intake.text.vocabulary import UNKNOWN, VALUES, candidates, kind_of, meanings, words

HEADED = ("date", "room", "surgeon", "site", "specialty", "anaesthetist")
_LABELLED = (*HEADED, "assistants", "equipment", "procedure")
_ROW_COUNT = re.compile(r"\(?\d+ (rows?|records?|cases?|lignes?|zeilen|rijen|filas|linhas|righe)\b.*", re.IGNORECASE)
_ROOM = re.compile(r"([^\W\d]+(?:[ -][^\W\d]+)?):? ?(\d{1,3}[A-Za-z]?|(?<= )[A-Z])\b")
_PART_BREAK = re.compile(r" [-–—|/] |\s{2,}")
_DITTO_MARKS = ('"', "''", "〃", "”", "„", '-"-')


def is_footer(text: str) -> bool:
    opening = words(text)[:2]
    return (
        bool({*opening[:1], "".join(opening)} & VALUES["footer"])
        or bool(_ROW_COUNT.fullmatch(text))
        or (text[0] in "#*©" and not text[1:2].isdigit() and not is_error(text))
    )


def labelled(cells: list[str]) -> dict[str, str]:
    """The fields that a row gives as 'Surgeon: A', in one cell or two."""
    found: dict[str, str] = {}
    for part in _parts(cells):
        label, colon, value = part.partition(":")
        if colon and value.strip() and not label[-1:].isdigit() and UNKNOWN not in meanings(label):
            ranks = {name: rank for name, rank in candidates(label).items() if name in _LABELLED}
            if value.strip().isdigit():  # 'Operations: 12' is a count
                ranks = {name: rank for name, rank in ranks.items() if name == "room"}
            if ranks:
                found.setdefault(max(ranks, key=ranks.__getitem__), value.strip())
    return found


def heading_values(cells: list[str]) -> dict[str, str]:
    """The fields that a heading names, by a label or by the look of the value."""
    found = {name: text for name, text in labelled(cells).items() if name in HEADED and name != "date"}
    parts = list(_parts(cells))
    if parts and is_footer(parts[0]):
        return {}
    for part in parts:
        if (room := _ROOM.match(part)) and meanings(room[1]) & {"room", "op"} and not is_date(part):
            found["room"] = room[0]
        elif ":" not in part and kind_of(next(iter(words(part)), ""), "title") and len(words(part)) > 1:
            found.setdefault("surgeon", part)
        if not is_footer(part) and "other" not in meanings(part.partition(":")[0]) and (date := date_within(part)):
            found.setdefault("date", date)
    return found


def _parts(cells: list[str]) -> Iterator[str]:
    label = ""
    for text in filter(None, cells):
        if text.endswith(":") and not label:
            label = text + " "
        else:
            yield from filter(None, _PART_BREAK.split(label + text[:200]))
            label = ""


def apply_headings(table: Table, titles: list[Row], headings: list[Row], chosen: Collection[str]) -> None:
    """Fill the cases' empty cells from the heading above. A title alone, which may be a print date, gives no date."""
    given = {row.number: heading_values(row.cells) | _in_own_columns(table, row) for row in headings}
    for name in HEADED:
        found = {number: values[name] for number, values in given.items() if name in values}
        if not found and not (name == "surgeon" and any(name in labelled(row.cells) for row in titles)):
            continue
        above = next((text for row in reversed(titles) if (text := heading_values(row.cells).get(name))), "")
        texts, numbers = [above, *found.values()], list(found)
        cells = [texts[bisect(numbers, row.number)] for row in table.rows]
        if name not in table.columns:
            table.add_column(f"{name.capitalize()} (from headings)", cells, None if name in chosen else name)
        elif name == "date" or not any(table.column(name)) or _heads_own_column(table, name, headings):
            for row, text in zip(table.rows, cells, strict=True):
                row.cells[table.columns[name]] = row.cells[table.columns[name]] or text


def _in_own_columns(table: Table, row: Row) -> dict[str, str]:
    """A value alone under its own header needs no label. A heading in the first column may be about anything."""
    found = {name: text for name in HEADED if (text := table.cell(row, name)) and ":" not in text}
    others = set(heading_values(row.cells))
    return {
        name: text
        for name, text in found.items()
        if not kind_of(text, "pause")
        and (is_date(text) if name == "date" else not others and not any(table.column(name)))
    }


def _heads_own_column(table: Table, name: str, headings: list[Row]) -> bool:
    return any(table.cell(row, name) for row in headings) and 2 * sum(map(bool, table.column(name))) < len(table.rows)


def fill_dittos(table: Table) -> None:
    for at in table.columns_of(*HEADED):
        dittos = {
            text for text in {row.cells[at] for row in table.rows} if text in _DITTO_MARKS or kind_of(text, "ditto")
        }
        above = ""
        for row in table.rows if dittos else ():
            if row.cells[at] in dittos and not is_empty(above, names=True):
                row.cells[at] = above
            above = row.cells[at]
