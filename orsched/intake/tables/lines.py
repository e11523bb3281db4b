"""Printed reports that give a case several lines, joined to one row."""

from collections import Counter
from itertools import pairwise

from orsched.intake.account import FOOTER, FURTHER_LINE, HEADING
from orsched.intake.grids.header import is_figure, line_marks
from orsched.intake.tables.clutter import Clutter
from orsched.intake.tables.headings import heading_values, is_footer, labelled
from orsched.intake.tables.table import Row, Skipped, Table
from orsched.intake.text.vocabulary import FIELDS, kind_of, meanings

_NAMES = ("surgeon", "assistants", "anaesthetist", "equipment")


def unfold(rows: list[Row], header: list[list[str]]) -> tuple[list[Row], list[Skipped]]:
    """Under a header with a line for each of a case's lines, put those lines side by side."""
    width, marks = max(map(len, header)), line_marks([row.cells for row in rows])
    joined: list[Row] = []
    skipped, wanted = [], 0
    for row in rows:
        cells = (row.cells + [""] * width)[:width]
        leads = all(is_figure(cells[at]) == figure for at, figure in marks.items() if at < width)
        if wanted and not leads and row.number == joined[-1].number + len(header) - wanted:
            joined[-1].cells.extend(cells)
            skipped.append(row.skipped(FURTHER_LINE))
            wanted -= 1
        else:
            joined.append(Row(row.number, cells))
            wanted = (len(header) - 1) * (leads and any(map(is_figure, cells)))
    return joined, skipped


def join_split_cases(table: Table) -> None:
    """Where no row has both, an id on one line and a duration on the next are one case."""
    length = "duration" if "duration" in table.columns else "end"
    if "id" not in table.columns or any(table.cell(row, "id") and table.cell(row, length) for row in table.rows):
        return
    joined = set()
    for above, row in pairwise(table.rows):
        if table.cell(above, "id") and table.cell(row, length) and _absorb(table, above, row.cells):
            table.skipped.append(row.skipped(FURTHER_LINE))
            joined.add(row.number)
    table.rows = [row for row in table.rows if row.number not in joined]


def join_lines(table: Table, reasons: list[str | None], clutter: Clutter, titles: list[Row]) -> None:
    """Give each case the lines below it that only go on about it, and mark those in `reasons`."""
    if not (below := _lines_below(table, reasons, clutter, titles)):
        return
    cases = [row for row, reason in zip(table.rows, reasons, strict=True) if not reason and clutter.is_timed(row)]
    on_first_lines = {at for row in cases for at, text in enumerate(row.cells) if text}
    have_ids = all(table.cell(row, "id") for row in cases)
    indents = Counter(indent for indent, _ in {(_indent(table.rows[at]), case.number) for at, case in below.items()})
    names = set(table.columns_of(*_NAMES))
    for at, case in below.items():
        row = table.rows[at]
        filled = {column for column, text in enumerate(row.cells) if text}
        regular = have_ids and indents[_indent(row)] > max(1, len(cases) / 2)
        if values := labelled(row.cells):
            cells = _under_headers(table, values)
        elif regular and table.cell(row, "id"):
            cells = _under_headers(table, {"": " ".join(filter(None, row.cells))})
        elif regular or not filled & on_first_lines or (have_ids and (filled <= names or _runs_on(case, row))):
            cells = row.cells
        else:
            continue
        if _absorb(table, case, cells):
            reasons[at] = FURTHER_LINE


def _indent(row: Row) -> int:
    return next(at for at, text in enumerate(row.cells) if text)


def _lines_below(table: Table, reasons: list[str | None], clutter: Clutter, titles: list[Row]) -> dict[int, Row]:
    """The index of each row that could be a further line, with the case above it."""
    first = next((at for at, row in enumerate(table.rows) if not reasons[at] and clutter.is_timed(row)), 0)
    heading_forms = {_form(row) for row in table.rows[:first]} | {_form(row) for row in titles if labelled(row.cells)}
    below: dict[int, Row] = {}
    case = None
    for at, (row, reason) in enumerate(zip(table.rows, reasons, strict=True)):
        if clutter.is_timed(row):
            case = None if reason else row
        elif case and reason in (None, HEADING, FOOTER) and row.number == table.rows[at - 1].number + 1:
            text = next(filter(None, row.cells))
            stands_alone = (
                is_footer(text) or kind_of(text, "pause") or heading_values(row.cells).keys() & {"date", "room"}
            )
            timing = table.cell(row, "duration") or table.cell(row, "start")
            own = clutter.has_id(row) or (timing and not labelled(row.cells))
            if stands_alone or own or _form(row) in heading_forms:
                case = None
            else:
                below[at] = case
        else:
            case = None
    return below


def _form(row: Row) -> object:
    """Lines of a form that also stands above the first case are headings."""
    named = labelled(row.cells) or heading_values(row.cells)
    return frozenset(named or (at for at, text in enumerate(row.cells) if text))


def _runs_on(case: Row, row: Row) -> bool:
    """Text that was too long for its column."""
    pairs = [(above, text) for above, text in zip(case.cells, row.cells, strict=True) if text]
    return all(above[:1].isupper() and (text[0].islower() or text[0] in "(+&") for above, text in pairs)


def _under_headers(table: Table, values: dict[str, str]) -> list[str]:
    """A row that holds each value in its field's column, which is added if there is none."""
    places = {}
    for name, text in values.items():
        header = f"{FIELDS[name].label} (from further lines)" if name else "Further lines"
        if name not in table.columns and header not in table.headers:
            table.add_column(header, [""] * len(table.rows), name)
        places[table.columns[name] if name in table.columns else table.headers.index(header)] = text
    return [places.get(at, "") for at in range(len(table.headers))]


def _absorb(table: Table, case: Row, cells: list[str]) -> bool:
    """Add the cells to the case, unless one contradicts it."""
    names = table.columns_of(*_NAMES)
    single = set(table.columns.values()) - {*names, *table.columns_of("procedure")}
    new = {at: text for at, text in enumerate(cells) if text and text not in case.cells[at].split("\n")}
    if any(case.cells[at] for at in single & new.keys()):
        return False
    for at, text in new.items():
        glue = "\n" if at in names else " " if text[0].islower() or text[0] in "(+&" else "; "
        case.cells[at] = glue.join(filter(None, [case.cells[at], text]))
    return True


def join_repeats(table: Table) -> None:
    """An export may repeat a case, with its id and start, for each procedure or surgeon."""
    if not {"id", "start"} <= table.columns.keys():
        return
    times = Counter(table.column("id"))
    same = table.columns_of("id", "date", "start", "end", "room", "duration") + [
        at for at, header in enumerate(table.headers) if "status" in meanings(header)
    ]
    first: dict[tuple[str, ...], Row] = {}
    kept = []
    for row in table.rows:
        repeated = times[table.cell(row, "id")] > 1 and table.cell(row, "id") and table.cell(row, "start")[:1].isdigit()
        case = first.setdefault(tuple(row.cells[at] for at in same), row) if repeated else row
        if case is not row and _absorb(table, case, row.cells):
            table.skipped.append(row.skipped(FURTHER_LINE))
        else:
            kept.append(row)
    table.rows = kept
