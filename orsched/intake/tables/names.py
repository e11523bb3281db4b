"""Names that only other cells explain: 'NA' for nobody, and two people of one name."""

from orsched.intake.choices import Note
from orsched.intake.tables.table import Table
from orsched.intake.text.names import name_key, split_people
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import UNKNOWN, kind_of, meanings, words
from orsched.model.words import count, listing

_PEOPLE = ("surgeon", "assistants", "anaesthetist")
_THINGS = ("equipment", "room", "rooms", "pinned_room", "specialty", "procedure", "priority")
_MISSING = ("NA", "na", "Na")


def empty_missing_names(table: Table) -> None:
    """'NA' is how R and others write an empty cell. Among people it may be initials, and a surgeon's are presumed."""
    cells = {at: {row.cells[at] for row in table.rows} for at in table.columns_of(*_PEOPLE, *_THINGS)}
    for at in (at for at, texts in cells.items() if texts.intersection(_MISSING)):
        others = [text for text in cells[at] if not is_empty(text)]
        initials = any(len(text) <= 3 and text.isalpha() and not kind_of(text, "yes", "no") for text in others)
        if at in table.columns_of("surgeon"):
            elsewhere = any("NA" in table.sample(other) for other in range(len(table.headers)) if other != at)
            initials = initials or not elsewhere
        if not (initials and at in table.columns_of(*_PEOPLE)):
            for row in (row for row in table.rows if row.cells[at] in _MISSING):
                table.rewrite(row, at, "")


def tell_namesakes_apart(table: Table) -> None:
    """Where a name has several ids or first names, each person gets theirs after the name, as in 'Dr Vale (11)'."""
    for name in ("surgeon", "anaesthetist"):
        if name in table.columns and not meanings(table.header(name)) & {"id", "code"}:
            marks = (at for at in table.unused() if _identifies(table.headers[at], name))
            any(_mark_namesakes(table, name, at) for at in marks)


def _is_first_name(header: str) -> bool:
    said = words(header)
    return any(kind_of("".join(said[at : at + size]), "first_name") for at in range(len(said)) for size in (1, 2))


def _identifies(header: str, name: str) -> bool:
    meant = meanings(header)
    registered = any(kind_of(word, "register") for word in words(header))
    roles = meant & {"surgeon", "doctor", "anaesthetist", "anaesthesia", "assistant", "secondary", "patient", "other"}
    if name == "surgeon":
        own = roles <= {"surgeon", "doctor"} and bool(roles or registered)
    else:
        own = bool(roles & {"anaesthetist", "anaesthesia"}) and bool(roles & {"anaesthetist", "doctor"})
    numbered = bool(meant & {"id", "code"}) and not meant & {"specialty", "department", "team", "room", "case", UNKNOWN}
    return own and (numbered or registered or _is_first_name(header))


def _mark_namesakes(table: Table, name: str, marks: int) -> bool:
    at = table.columns[name]
    pairs = {(row.cells[at], row.cells[marks]) for row in table.rows}
    pairs = {pair for pair in pairs if not any(map(is_empty, pair)) and len(split_people(pair[0])) == 1}
    by_name: dict[str, set[str]] = {}
    by_mark: dict[str, set[str]] = {}
    for text, mark in pairs:
        by_name.setdefault(name_key(text), set()).add(_key(mark))
        by_mark.setdefault(_key(mark), set()).add(name_key(text))
    shared = sum(len(names) > 1 for names in by_mark.values())
    if 2 * shared >= len(by_mark) and not _is_first_name(table.headers[marks]):
        return False  # such as 1 for each case's first surgeon
    alike = {pair for pair in pairs if len(by_name[name_key(pair[0])]) > 1}
    for row in (row for row in table.rows if (row.cells[at], row.cells[marks]) in alike):
        table.rewrite(row, at, f"{row.cells[at]} ({_key(row.cells[marks]).title()})")
    if alike:
        names = {name_key(text): text for text, _ in sorted(alike)}
        people = listing(f"{text} is {count(len(by_name[key]), name)}" for key, text in names.items())
        table.notes.append(Note(f"By column {table.headers[marks]}, {people}. Each has that cell after the name."))
    return bool(alike)


def _key(mark: str) -> str:
    """Equal for 011, 11 and 11.0."""
    return name_key(mark).removesuffix(".0").lstrip("0") or "0"
