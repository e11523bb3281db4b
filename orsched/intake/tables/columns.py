"""Which column holds which field: by its header, checked against its values."""

from collections.abc import Collection, Mapping

from orsched.intake.choices import NO_COLUMN, UnsettledError, shorten
from orsched.intake.tables.derived import join_hours_and_minutes
from orsched.intake.tables.evidence import Column, are_clock_times, fits, merit
from orsched.intake.tables.table import Table
from orsched.intake.tables.timing import settle_timing
from orsched.intake.text.dates import is_date
from orsched.intake.text.values import is_range
from orsched.intake.text.vocabulary import FIELDS, candidates, meanings, squash
from orsched.model.limits import MAX_DURATION
from orsched.model.words import listing

_RECORDS = ("planned", "booked", "actual", "typical", "id", "code")
_OF_SEVERAL_COLUMNS = ("assistants", "equipment", "anaesthetist", "prep", "wrap_up")


def map_columns(table: Table, chosen: Mapping[str, str]) -> None:
    """Set the column index of each field that the table has. The user's choices come first."""
    headers = table.headers
    mapping = {name: at for name, text in chosen.items() if (at := _field_column(headers, name, text)) is not None}
    join_hours_and_minutes(table, mapping.values())
    table.columns, taken = mapping, {*mapping.values(), *table.superseded}
    columns = [Column.of(table, at) for at in range(len(headers))]
    options = sorted(
        (-rank - merit(name, column), order, at, name)
        for at, column in enumerate(columns)
        for order, (name, rank) in enumerate(candidates(column.header).items())
        if name not in chosen and at not in taken and fits(name, column)
    )
    for _, _, at, name in options:
        # One column can give both the date and the start.
        others = {other for other, own in mapping.items() if own == at}
        if name not in mapping and (not others or others | {name} == {"date", "start"}):
            mapping[name] = at
    settle_timing(table, chosen)
    for stage, name in (("prep", "start"), ("turnover", "end")):
        # With no other times, a case lasts from its set-up to its clean-up.
        needed = name not in mapping and name not in chosen and (name == "start" or "duration" not in mapping)
        if needed and stage in mapping and stage not in chosen and are_clock_times(columns[mapping[stage]]):
            mapping[name] = mapping.pop(stage)
    # Beside 'Prep', a column of minutes under 'Surgery' is the next stage.
    staged = {"procedure", "prep"} <= mapping.keys() and not {"procedure", "duration"} & chosen.keys()
    if staged and "duration" not in mapping and columns[mapping["procedure"]].most(_is_usual_duration):
        mapping["duration"] = mapping.pop("procedure")
    for first, name, test in (
        ("start", "date", is_date),
        ("start", "end", is_range),
        ("arrival", "departure", is_range),
    ):
        if first in mapping and name not in mapping and name not in chosen and columns[mapping[first]].most(test):
            mapping[name] = mapping[first]
    table.columns = {name: mapping[name] for name in FIELDS if name in mapping}


def _is_usual_duration(text: str) -> bool:
    return text.isdecimal() and 15 <= int(text[:9]) <= MAX_DURATION


def further_columns(table: Table, chosen: Collection[str]) -> dict[str, list[int]]:
    """The other columns of each field that may have several. A stage counts once, as planned or as it went."""
    further: dict[str, list[int]] = {}
    free = table.unused()
    for name in (name for name in _OF_SEVERAL_COLUMNS if name in table.columns and name not in chosen):
        first = meanings(table.header(name))
        for at in [at for at in free if name in candidates(table.headers[at]) and at not in table.superseded]:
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
