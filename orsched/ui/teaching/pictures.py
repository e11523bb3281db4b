"""Genes and tables as HTML, styled by lesson.css. A lesson holds numbers only, so nothing needs escaping."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from orsched.analysis.teaching.example import Chromosome
from orsched.analysis.teaching.steps import Individual, plan_of
from orsched.charts.teaching import gene_colour
from orsched.model import Day, metrics
from orsched.model.words import number


def gene(case: int, *classes: str, note: str = "") -> str:
    """`note` is written under the gene."""
    return _cell(str(case), classes, note, f"background:{gene_colour(case)}")


def genes(cases: Iterable[int], marked: Collection[int] = ()) -> str:
    return f'<div class="strip">{"".join(gene(case, "changed" if case in marked else "") for case in cases)}</div>'


def strip(
    chromosome: Chromosome,
    *,
    marks: Mapping[int, str] | None = None,
    notes: Mapping[int, str] | None = None,
    hidden: Collection[int] = (),
    rooms_apart: bool = False,
    cuts: tuple[int, int] | None = None,
) -> str:
    """A whole chromosome. `marks` (CSS classes), `notes` and `hidden` go by position, partition symbols included."""
    cases, cells = len(chromosome.order), []
    for at, value in enumerate(chromosome.order + chromosome.symbols):
        apart = at == cases or (rooms_apart and at in chromosome.symbols and 0 < at < cases)
        classes = [(marks or {}).get(at, ""), "apart" if apart else ""]
        if cuts:
            classes += ["cut-before" if at == cuts[0] else "", "cut-after" if at + 1 == cuts[1] else ""]
        note = (notes or {}).get(at, "")
        if at in hidden:
            cells.append(_cell("", [*classes[1:], "empty"]))
        elif at < cases:
            cells.append(gene(value, *classes, note=note))
        else:
            cells.append(_cell(str(value), [*classes, "symbol"], note))
    return f'<div class="strip">{"".join(cells)}</div>'


def labelled(label: str, picture: str, detail: str = "", mark: str = "") -> str:
    """A large strip with its name."""
    return f'<div class="labelled"><div class="name {mark}"><b>{label}</b><br>{detail}</div>{picture}</div>'


def table(headers: Sequence[str], rows: Iterable[tuple[str, Sequence[str]]], kind: str = "") -> str:
    """Each row is its CSS class and its cells."""
    head = "".join(f"<th>{header}</th>" for header in headers)
    body = "".join(f'<tr class="{mark}">{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>' for mark, cells in rows)
    return f'<table class="lesson {kind}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def cost_table(day: Day, chromosome: Chromosome) -> str:
    rows = []
    for slot in plan_of(day, chromosome).slots:
        if late := metrics.lateness(day, slot):
            weight = day.case_by_id[slot.id].weight
            figures = map(number, (slot.end, late, weight, late * weight))
            rows.append(("", [genes([int(slot.id)]), *figures]))
    if not rows:
        return "<p>Every case ends by closing time.</p>"
    return table(("Late case", "Ends", "Late by", "Weight", "Cost"), rows, "dense" if len(rows) > 6 else "")


def individual_cells(individual: Individual) -> list[str]:
    return [f"<b>{individual.name}</b>", strip(individual.chromosome), number(individual.cost)]


def bar(share: float, text: str) -> str:
    return f'<div class="bar"><i style="width:{100 * share:.1f}%"></i><span>{text}</span></div>'


def _cell(text: str, classes: Iterable[str], note: str = "", style: str = "") -> str:
    return f'<span class="gene {" ".join(classes)}" style="{style}" data-note="{note}">{text}</span>'
