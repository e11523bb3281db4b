"""Which column holds which field: by its header, checked against its values."""

import re
from collections.abc import Collection, Mapping

from orsched.intake.choices import NO_COLUMN, UnsettledError, shorten
from orsched.intake.tables.evidence import Column, are_clock_times, fits, merit
from orsched.intake.tables.table import Table
from orsched.intake.text.dates import is_date
from orsched.intake.text.values import split_range
from orsched.intake.text.vocabulary import FIELDS, candidates, meanings, squash
from orsched.model.limits import MAX_DURATION
from orsched.model.words import listing

_STAGES = {"planned", "booked", "actual", "entry", "cut", "anaesthesia"}
_RECORDS = ("planned", "booked", "actual", "typical", "id", "code")
_OF_SEVERAL_COLUMNS = ("assistants", "equipment", "anaesthetist", "prep", "wrap_up")
_SAMPLE_ROWS = 300


def map_columns(headers: list[str], rows: list[list[str]], chosen: Mapping[str, str]) -> dict[str, int]:
    """The column index of each field that the table has. The user's choices come first."""
    mapping = {name: at for name, text in chosen.items() if (at := _field_column(headers, name, text)) is not None}
    sample = rows[:: len(rows) // _SAMPLE_ROWS + 1]
    columns = [Column.from_cells(header, [row[at] for row in sample], headers) for at, header in enumerate(headers)]
    options = sorted(
        (-rank - merit(name, column), order, at, name)
        for at, column in enumerate(columns)
        for order, (name, rank) in enumerate(candidates(column.header).items())
        if name not in chosen and at not in mapping.values() and fits(name, column)
    )
    for _, _, at, name in options:
        # One column can give both the date and the start.
        others = {other for other, taken in mapping.items() if taken == at}
        if name not in mapping and (not others or others | {name} == {"date", "start"}):
            mapping[name] = at
    of_stages = [mapping[name] for name in ("prep", "turnover") if name in mapping]
    _pair_times(mapping, headers, [(at, name) for _, _, at, name in options if at not in of_stages], chosen)
    for stage, name in (("prep", "start"), ("turnover", "end")):
        # With no other times, a case lasts from its set-up to its clean-up.
        needed = name not in mapping and name not in chosen and (name == "start" or "duration" not in mapping)
        if needed and stage in mapping and stage not in chosen and are_clock_times(columns[mapping[stage]]):
            mapping[name] = mapping.pop(stage)
    # Beside 'Prep', a column of minutes under 'Surgery' is the next stage.
    staged = {"procedure", "prep"} <= mapping.keys() and not {"procedure", "duration"} & chosen.keys()
    if staged and "duration" not in mapping and columns[mapping["procedure"]].most(_is_usual_duration):
        mapping["duration"] = mapping.pop("procedure")
    if "start" in mapping:
        for name, test in (("date", is_date), ("end", lambda text: len(split_range(text)) == 2)):
            if name not in mapping and name not in chosen and columns[mapping["start"]].most(test):
                mapping[name] = mapping["start"]
    return {name: mapping[name] for name in FIELDS if name in mapping}


def _is_usual_duration(text: str) -> bool:
    return text.isdecimal() and 15 <= int(text[:9]) <= MAX_DURATION


def further_columns(table: Table, chosen: Collection[str]) -> dict[str, list[int]]:
    """The other columns of each field that may have several. A stage counts once, as planned or as it went."""
    further: dict[str, list[int]] = {}
    free = table.unused()
    for name in (name for name in _OF_SEVERAL_COLUMNS if name in table.columns and name not in chosen):
        first = meanings(table.header(name))
        for at in [at for at in free if name in candidates(table.headers[at])]:
            column = Column.of(table, at)
            same_kind = all((kind in first) == (kind in column.meant) for kind in _RECORDS)
            if same_kind and fits(name, column) and not are_clock_times(column):
                further.setdefault(name, []).append(at)
                free.remove(at)
    return further


def find_column(headers: list[str], text: str) -> int | None:
    """The column with this header or, failing that, this number."""
    found = [at for at, header in enumerate(headers) if header == text]
    if text.isascii() and text.isdigit():
        found += [at for at in range(len(headers)) if str(at + 1) == text.lstrip("0")]
    found += [at for at, header in enumerate(headers) if squash(header) == squash(text) != ""]
    return found[0] if found else None


def describe_columns(headers: list[str]) -> str:
    return listing((f"{number} '{shorten(header, 30)}'" for number, header in enumerate(headers, 1)), 30)


def _field_column(headers: list[str], name: str, text: str) -> int | None:
    if name not in FIELDS:
        raise UnsettledError(f"'{name}' is not a field. The fields are {', '.join(FIELDS)}.", "columns")
    return chosen_column(headers, name, text)


def chosen_column(headers: list[str], name: str, text: str) -> int | None:
    at = find_column(headers, text)
    if at is None and text != NO_COLUMN:
        raise UnsettledError(
            f"There is no column '{text}' for {name}. The columns are {describe_columns(headers)}.", "columns"
        )
    return at


def _pair_times(
    mapping: dict[str, int], headers: list[str], options: list[tuple[int, str]], chosen: Mapping[str, str]
) -> None:
    """A planned start and an actual end make no duration: use a start and an end of the same kind."""
    if "start" not in mapping or "end" not in mapping or "end" in chosen:
        return

    def stage(at: int) -> frozenset[str]:
        return meanings(headers[at]) & _STAGES

    starts = [mapping["start"]]
    if "duration" not in mapping and "start" not in chosen:
        starts += [at for at, name in options if name == "start"]
    pairs = [(start, end) for start in starts for end, name in options if name == "end" and stage(start) == stage(end)]
    if pairs:
        # From entry to exit is the whole case, where the operation's own start and end are one stage.
        whole = [pair for pair in pairs if stage(pair[0]) == (stage(pairs[0][0]) - {"cut", "anaesthesia"}) | {"entry"}]
        mapping["start"], mapping["end"] = (whole or pairs)[0]
    elif "duration" in mapping:
        del mapping["end"]


def hours_beside(headers: list[str], rows: list[list[str]], minutes: int) -> int | None:
    """The column of whole hours, where a duration is split into 'Hours' and 'Minutes'."""
    wanted = meanings(headers[minutes]) ^ {"minutes", "hours"}
    for at in (at for at, header in enumerate(headers) if "hours" in wanted and meanings(header) == wanted):
        pairs = [(row[at] or "0", row[minutes] or "0") for row in rows]
        if all(re.fullmatch(r"\d\d? [0-5]?\d", " ".join(pair)) for pair in pairs):
            return at
    return None
