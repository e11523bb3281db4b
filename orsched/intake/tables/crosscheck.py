"""Checks the columns that were guessed against the other columns. Where they disagree, the user is told or asked."""

from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from orsched.intake.choices import DATE_ORDERS, Note, UnsettledError, shorten
from orsched.intake.tables.columns import describe_columns
from orsched.intake.tables.evidence import Column, are_clock_times, are_lengths, fits
from orsched.intake.tables.table import Table
from orsched.intake.text.dates import is_date, orders_by_weekday, parse_date, split_stamp
from orsched.intake.text.names import name_key
from orsched.intake.text.priorities import is_urgency
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import FIELDS, UNKNOWN, VALUES, WEEKDAYS, candidates, kind_of, meanings, words

# A header with these meanings promises the field, so it is said when the column is not read.
_PROMISES = {
    "surgeon": {"surgeon"},
    "start": {"start"},
    **{name: {name} for name in ("turnover", "prep", "wrap_up", "earliest", "latest", "recovery")},
    **{name: {name} for name in ("equipment", "anaesthetist")},
    "assistants": {"assistant"},
}


def check_date(table: Table, chosen: Collection[str]) -> None:
    """Of several columns of dates, take the one that the booked starts or the weekdays bear out."""
    taken = table.columns.get("date")
    if taken is None or "date" in chosen:
        return
    rivals = [
        at for at in table.unused() if "date" in candidates(table.headers[at]) and Column.of(table, at).most(is_date)
    ]
    rivals = [at for at in rivals if _agreement(table, at, taken) < 1 and "actual" not in meanings(table.headers[at])]
    start = table.columns.get("start")
    stamped = start is not None and start != taken and "actual" not in meanings(table.headers[start])
    if start is not None and stamped and Column.of(table, start).most(is_date):
        best = max([taken, *rivals], key=lambda at: _agreement(table, at, start))
        if _agreement(table, best, start) > 0.75:
            _take_date(table, best, rivals, f"agrees with {table.headers[start]}")
        elif _is_hoped_for(table.headers[best]):
            _take_date(table, start, [*rivals, taken], "says when each case is booked")
        else:
            _ask_date(table, best, start)
    elif rivals:
        options = [taken, *rivals]
        options = [at for at in options if _fits_weekdays(table, at)] or options
        options = [at for at in options if not _is_hoped_for(table.headers[at])] or options
        fewest = min(options, key=lambda at: len({_dates(text) for text in table.sample(at) if text}))
        if fewest == options[0] or "procedure" in meanings(table.headers[options[0]]):
            _take_date(table, options[0], rivals, "reads most like it")
        else:
            _ask_date(table, options[0], fewest)


@lru_cache(maxsize=4096)
def _dates(text: str) -> frozenset[object]:
    return frozenset(parse_date(split_stamp(text)[0], order) for order in DATE_ORDERS) - {None}


def _agreement(table: Table, one: int, other: int) -> float:
    """The share of the rows with both dates in which they are the same."""
    pairs = zip(map(_dates, table.sample(one)), map(_dates, table.sample(other)), strict=True)
    same = [bool(first & second) for first, second in pairs if first and second]
    return sum(same) / len(same) if same else 1


def _is_hoped_for(header: str) -> bool:
    return bool(VALUES["expected"] & set(words(header)))


def _fits_weekdays(table: Table, at: int) -> bool:
    named = [
        other
        for other in table.unused()
        if Column.of(table, other).most(lambda text: set(words(text)[:1]) & WEEKDAYS.keys() and text.isalpha())
    ]
    parts = [split_stamp(text)[0] for text in table.sample(at)]
    return all(orders_by_weekday(zip(parts, table.sample(other), strict=True)) for other in named)


def _take_date(table: Table, at: int, rivals: list[int], why: str) -> None:
    if others := [other for other in (table.columns["date"], *rivals) if other != at]:
        table.notes.append(
            Note(
                f"Columns {table.headers[at]} and {table.headers[others[0]]} hold different dates. "
                f"{table.headers[at]} was taken for the date of surgery, as it {why}.",
                "columns",
            )
        )
    table.columns["date"] = at


def _ask_date(table: Table, *options: int) -> None:
    one, other = (table.headers[at] for at in options)
    table.questions.append(
        UnsettledError(
            f"Columns {one} and {other} hold different dates, and either could be the date of surgery.",
            "date_column",
            {str(at + 1): table.headers[at] for at in options},
        )
    )


def check_priority(table: Table, chosen: Collection[str], weighed: Iterable[str]) -> None:
    """Whatever its header, a column of words such as 'Emergency', or of those the user weighs, holds priorities."""
    keys = set(map(name_key, weighed))

    def is_weighed(at: int) -> bool:
        return any(name_key(text) in keys for text in {row.cells[at] for row in table.rows} if not text.isdigit())

    if "priority" in chosen or ("priority" in table.columns and (not keys or is_weighed(table.columns["priority"]))):
        return
    vague = [at for at in table.columns_of("procedure") if "type" in meanings(table.headers[at])]
    found = [at for at in (*table.unused(), *vague) if keys and is_weighed(at)]
    if not found and "priority" not in table.columns:
        found = [at for at in table.unused() if _holds_urgencies(Column.of(table, at))]
    if found and not any(text in keys for text in table.column("priority")):
        table.columns["priority"] = found[0]
        if found[0] in vague and "procedure" not in {*chosen, *meanings(table.header("procedure"))}:
            del table.columns["procedure"]


def _holds_urgencies(column: Column) -> bool:
    """'High' and 'Low' could be anything, such as a risk."""
    said = {word for text in column.values for word in words(text[:80])}
    clear = any(kind_of(word, "emergency") or word.startswith(("urgen", "dring")) for word in said)
    return clear and column.most(is_urgency) and not column.meant & {"specialty", "department"}


def check_departure(table: Table, chosen: Collection[str]) -> None:
    """A time that differs among a surgeon's cases of one day is when they left each case, and no rule."""
    if "departure" in table.columns and "departure" not in chosen:
        times = {tuple(table.cell(row, name) for name in ("date", "surgeon", "departure")) for row in table.rows}
        days = [(date, surgeon) for date, surgeon, time in times if not is_empty(time)]
        if len(set(days)) < len(days):
            del table.columns["departure"]


def check_duration(table: Table, chosen: Collection[str]) -> None:
    """Doubts about the column that gives the lengths. In a printed report, headers may stand beside their values."""
    meant = meanings(header := table.header("duration") or table.header("start"))
    if "duration" in chosen or table.timed_by:
        return
    vague = "duration" in table.columns and UNKNOWN in meant
    for at in (at for at in table.unused() if "duration" in candidates(table.headers[at])):
        clear = UNKNOWN not in meanings(table.headers[at]) and "actual" not in meanings(table.headers[at])
        beside = [other for other in (at - 1, at + 1) if other >= 0 and table.file_headers[other : other + 1] == [""]]
        shifted = vague or any(are_lengths(Column.of(table, other)) for other in beside)
        if clear and shifted and "duration" in meanings(table.headers[at]) and not Column.of(table, at).values:
            text = f"Column {table.headers[at]} is empty, so the headers may not stand above their values."
            columns = describe_columns(table.headers)
            table.questions.append(UnsettledError(f"{text} The columns are {columns}.", "columns"))
    if vague and not meant & {"duration", "planned", "procedure"}:
        table.notes.append(Note(f"Column {header} was taken for the duration, though it does not say so.", "columns"))
    elif "cut" in meant and "prep" not in table.columns:
        table.notes.append(Note(f"Column {header} leaves out the time in the room before the operation.", "columns"))


def passed_over(table: Table, chosen: Collection[str]) -> Iterator[Note]:
    """Columns whose header names a field that the table now lacks, and times of a surgeon that make no rule."""
    for at in table.unused() if "surgeon" in table.columns and not {"arrival", "departure"} & set(chosen) else ():
        meant = meanings(table.headers[at])
        if meant & {"surgeon", "doctor", "departure"} and are_clock_times(Column.of(table, at)):
            text = f"The times under {table.headers[at]} were not taken for a surgeon's arrival or departure."
            yield Note(text, "columns")
    for name, promise in _PROMISES.items():
        if name in table.columns or name in chosen:
            continue
        for at in table.unused():
            header = table.headers[at]
            if (
                promise <= meanings(header)
                and "other" not in meanings(header)
                and (column := Column.of(table, at)).values
            ):
                doubted = name in candidates(header) and not fits(name, column)
                why = f", as it holds values such as '{shorten(column.values[0], 20)}'" if doubted else ""
                yield Note(f"Column {header} was not taken for the {FIELDS[name].label.lower()}{why}.", "columns")
                break
