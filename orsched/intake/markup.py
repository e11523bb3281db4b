"""Tables in HTML or in Excel 2003 XML, which many hospital systems export under the name .xls."""

import re
from html.parser import HTMLParser

from orsched.intake.sheet import Sheet, require_grid
from orsched.model import InputError


def is_markup(text: str) -> bool:
    return bool(re.match(r"\s*<(!doctype|\?xml|html|table|meta|head|body|style|div)\b", text[:1000], re.IGNORECASE))


def read_markup(text: str) -> list[Sheet]:
    parser = _Tables()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # how html.parser reports a broken declaration
        raise InputError("The file is a damaged web page. Save the list as CSV or XLSX.") from None
    if not parser.sheets:
        raise InputError("The file is a web page or XML with no table in it. Save the list as CSV or XLSX.")
    return [
        Sheet([[" ".join("".join(cell).split()) for cell in row] for row in rows], f"Table {number}")
        for number, rows in enumerate(parser.sheets, 1)
    ]


class _Tables(HTMLParser):
    """Collects each cell as a list of pieces of text."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[list[list[list[str]]]] = []
        self._cell: list[str] = []
        self._from_above: dict[tuple[int, int], list[str]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.sheets.append([])
            self._from_above = {}
        elif self.sheets and tag in ("tr", "row"):
            self.sheets[-1].append([])
            require_grid(len(self.sheets[-1]), 1)
        elif self.sheets and self.sheets[-1] and tag in ("td", "th", "cell"):
            self._open_cell(
                {name: int(value) for name, value in attrs if re.fullmatch("[0-9]{1,3}", value or "") and value}
            )
        elif tag in ("br", "p", "div"):
            self._cell.append(" ")

    def _open_cell(self, numbers: dict[str, int]) -> None:
        rows = self.sheets[-1]
        row = rows[-1]
        while (len(rows), len(row)) in self._from_above or len(row) < numbers.get("ss:index", 0) - 1:
            row.append(self._from_above.pop((len(rows), len(row)), []))
        self._cell = []
        self._from_above |= {(len(rows) + down, len(row)): self._cell for down in range(1, numbers.get("rowspan", 1))}
        row.append(self._cell)
        row.extend([] for _ in range(numbers.get("colspan", 1) - 1 + numbers.get("ss:mergeacross", 0)))
        require_grid(len(rows), len(row))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "table"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)
