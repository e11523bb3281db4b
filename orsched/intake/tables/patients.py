"""Which columns say whose a case is, and the patient of each row."""

from collections import Counter
from collections.abc import Mapping, Sequence

from orsched.intake.tables.columns import chosen_column
from orsched.intake.tables.evidence import Column
from orsched.intake.tables.table import Row, Table
from orsched.intake.text.values import is_empty, is_error
from orsched.intake.text.vocabulary import kind_of, meanings, squash, words
from orsched.intake.writing import HEADERS

MOST_CASES = 4  # of one patient on one day; text that more rows share is a placeholder


def find_patient(table: Table, chosen: Mapping[str, str]) -> None:
    """The user's column, or else a record number, or else a name. It may also be the column of ids."""
    if "patient" in chosen:
        at = chosen_column(table.headers, "patient", chosen["patient"])
        columns = [] if at is None else [at]
    else:
        columns = _guess(table)
    if columns:
        table.columns["patient"] = columns[0]
        if columns[1:]:
            table.further["patient"] = columns[1:]


def _guess(table: Table) -> list[int]:
    if HEADERS["patient"] in table.headers:
        return [table.headers.index(HEADERS["patient"])]
    free = [at for at in (*table.unused(), *table.columns_of("id")) if _tells_people_apart(Column.of(table, at))]
    if numbers := [at for at in free if is_record_number(table.headers[at])]:
        return numbers[:1]
    parts = {at: name_part(table.headers[at]) for at in free}
    whole, first, last = ([at for at in free if parts[at] == part][:1] for part in ("whole", "first", "last"))
    # Half a name is shared by too many.
    names = whole or (first + last if first and last else [])
    births = [at for at in table.unused() if any(kind_of(word, "birth") for word in words(table.headers[at]))]
    return names and names + births[:1]


def _tells_people_apart(column: Column) -> bool:
    return bool(column.values) and not column.mostly("patient_class")


def is_record_number(header: str) -> bool:
    named = any(kind_of(text, "record_number") for text in (header, *words(header)))
    return (named and meanings(header) <= {"patient", "id", "unknown"}) or meanings(header) == {"patient", "id"}


def name_part(header: str) -> str | None:
    """'whole', 'first' or 'last', if the header is that of a patient's name."""
    own = "".join(word for word in words(header) if meanings(word) != {"patient"})
    if part := kind_of(own, "first_name", "last_name"):
        return part.removesuffix("_name")
    meant = meanings(header.casefold().replace("full", "")) - {"first", "last"}
    return "whole" if meant in ({"patient"}, {"patient", "name"}) and "initials" not in own else None


def patients_of(table: Table, rows: Sequence[Row]) -> tuple[list[str | None], set[int]]:
    """Each row's patient, where another row has the same; and the numbers of rows whose text too many share."""
    if table.header("patient") == HEADERS["patient"]:
        return [table.cell(row, "patient") or None for row in rows], set()
    columns = table.columns_of("patient")
    keys = [_key([row.cells[at] for at in columns]) for row in rows]
    times = Counter(filter(None, keys))
    patients = [key if 1 < times[key] <= MOST_CASES else None for key in keys]
    return patients, {row.number for row, key in zip(rows, keys, strict=True) if times[key] > MOST_CASES}


def _key(cells: list[str]) -> str:
    """Equal for '123 456' and '123-456', and for 'DOE, Jo' and 'Jo Doe'. Empty for a placeholder."""
    if not cells or _is_placeholder(cells[0]):
        return ""
    if len(cells) == 1 and any(map(str.isdigit, cells[0])):
        return squash(cells[0])
    return " ".join(sorted(words(" ".join(cells))))


def _is_placeholder(text: str) -> bool:
    filler = set(squash(text)) in (set(), {"0"}, {"x"})
    known = any(
        kind_of(part, "nobody", "nothing", "ditto", "patient_class", "no_patient") for part in (text, _bare(text))
    )
    return filler or known or is_empty(text) or is_error(text)


def _bare(text: str) -> str:
    """'unknown' for 'Unknown patient' and 'Unknown, male'."""
    return "".join(word for word in words(text) if not kind_of(word, "patient_class") and meanings(word) != {"patient"})
