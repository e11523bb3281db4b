"""Rows as a Markdown table that also reads well in a terminal."""

from collections.abc import Mapping, Sequence

from orsched.export.text import printable


def table_text(rows: Sequence[Mapping[str, object]]) -> str:
    lines = [list(rows[0]), *([_cell(value) for value in row.values()] for row in rows)]
    widths = [max(2, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * (width - 1) + ":" for width in widths])
    return "\n".join("| " + " | ".join(map(str.rjust, cells, widths)) + " |" for cells in lines)


def _cell(value: object) -> str:
    return "" if value is None else printable(str(value))
