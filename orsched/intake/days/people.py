"""Who and what a case takes: its surgeons, its anaesthetist and its equipment."""

from collections.abc import Iterator
from functools import cached_property

from orsched.intake.days.cells import Cells
from orsched.intake.tables.table import Table
from orsched.intake.text.names import Spellings, ThingSpellings, name_key, quoted_names, split_people, split_things
from orsched.intake.text.values import is_empty
from orsched.intake.text.vocabulary import kind_of
from orsched.model.limits import MAX_NEEDS
from orsched.model.setup import Setup


class People:
    """Spells names as the set-up does, or else as they first appear."""

    def __init__(self, table: Table, setup: Setup) -> None:
        self._table = table
        self._surgeon = Spellings(surgeon.name for surgeon in setup.surgeons)
        self._known_surgeons = {name_key(surgeon.name) for surgeon in setup.surgeons}
        self._resource = ThingSpellings(resource.name for resource in setup.resources)
        self._flag_columns: dict[int, bool] = {}

    def surgeons(self, cells: Cells) -> tuple[str | None, tuple[str, ...]]:
        """The surgeon and the assistants. Of several names in the surgeon's cell, the first operates."""
        text = cells.text("surgeon")
        whole = text and (self._table.published or name_key(text) in self._known_surgeons)
        named = [] if not text else [text] if whole else self._split(text)
        operating = [self._surgeon(name) for name in named if _is_somebody(name)]
        helping = [self._surgeon(name) for part in cells.each("assistants") for name in self._assistants(part)]
        others = [name for name in dict.fromkeys(operating + helping) if name not in operating[:1]]
        if len(others) > MAX_NEEDS:
            cells.fault("assistants" if helping else "surgeon", f"makes more than {MAX_NEEDS} assistants")
        return next(iter(operating), None), tuple(others)

    def _assistants(self, cells: Cells) -> list[str]:
        """'Resident' is whoever is there, and holds no case up."""
        if not (text := cells.text("assistants")):
            return []
        named = [text] if name_key(text) in self._known_surgeons else self._split(text)
        return quoted_names(text) or [name for name in named if _is_somebody(name) and not _is_anybody(name)]

    def _split(self, text: str) -> list[str]:
        return split_people(text, lambda name: name_key(name) in self._alone, self._commas_are_rare)

    @cached_property
    def _alone(self) -> set[str]:
        """The names that fill a cell on their own."""
        columns = self._table.columns_of("surgeon", "assistants", "anaesthetist")
        return self._known_surgeons | set(map(name_key, {row.cells[at] for at in columns for row in self._table.rows}))

    @cached_property
    def _commas_are_rare(self) -> bool:
        names = [name for name in self._alone if name]
        return 2 * sum("," in name for name in names) <= len(names) > 1

    def needs(self, cells: Cells) -> tuple[str, ...]:
        named = [name for field in ("equipment", "anaesthetist") for name in self._needs(cells, field)]
        needs = tuple(dict.fromkeys(map(self._resource, named)))
        if len(needs) > MAX_NEEDS:
            cells.fault(
                "equipment" if "equipment" in cells.columns else "anaesthetist", f"makes more than {MAX_NEEDS} needs"
            )
        return needs

    def _needs(self, cells: Cells, field: str) -> Iterator[str]:
        """'Yes' stands for what the header names."""
        for part in cells.each(field):
            text, header = part.text(field), self._table.headers[part.columns[field]]
            if not text:
                continue
            flag = kind_of(text, "yes", "no") if len(text) > 1 or self._are_flags(part.columns[field]) else None
            if self._resource.is_exactly(text):
                yield text
            elif flag:
                yield from [header.rstrip("?")] * (flag == "yes")
            else:
                named = split_things(text) if field == "equipment" else self._split(text)
                yield from quoted_names(text) or filter(_is_somebody, named)

    def _are_flags(self, at: int) -> bool:
        if at not in self._flag_columns:
            cells = {row.cells[at] for row in self._table.rows}
            self._flag_columns[at] = all(is_empty(text) or kind_of(text, "yes", "no") for text in cells)
        return self._flag_columns[at]


def _is_somebody(name: str) -> bool:
    return not is_empty(name, names=True) and not kind_of(name, "nobody", "nothing")


def _is_anybody(name: str) -> bool:
    return bool(kind_of(name, "role") or (len(name) > 1 and kind_of(name, "yes", "no")))
