"""A drawing as markup: rows of SVG, their legend and their style sheet. The templates escape all text."""

from collections.abc import Sequence
from functools import cache

import jinja2
from markupsafe import Markup

from orsched.charts import style
from orsched.charts.timeline import STRETCH_NAMES
from orsched.export.drawing import Drawing

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("orsched.export"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_BOX_NAMES = {"turnover": "Turnover", **STRETCH_NAMES}
_STATES = ("pinned", "moved", "started", "finished")


def chart(drawing: Drawing, interactive: bool = False) -> Markup:
    """An interactive one can take the focus, and has the attributes that the board's script reads."""
    surgeons = {name for track in drawing.tracks for bar in track.row.bars for name in bar.case.surgeons}
    numbers = {name: at for at, name in enumerate(sorted(surgeons))}
    return Markup(TEMPLATES.get_template("chart.html").render(drawing=drawing, live=interactive, numbers=numbers))


def legend(drawings: Sequence[Drawing]) -> Markup:
    """For what these pages of one plan show. It also holds the hatching that their overtime is filled with."""
    tracks = [track for drawing in drawings for track in drawing.tracks]
    drawn = {box.kind for track in tracks for box in track.boxes}
    drawn |= {state for track in tracks for shape in track.shapes for state in shape.states}
    return Markup(
        TEMPLATES.get_template("legend.html").render(
            drawing=drawings[0],
            boxes={kind: name for kind, name in _BOX_NAMES.items() if kind in drawn},
            states=[state for state in _STATES if state in drawn],
            urgent="urgent" in drawn,
            style=style,
        )
    )


@cache
def css() -> Markup:
    """It needs `--paper`, the colour of the page."""
    return Markup(TEMPLATES.get_template("chart.css").render(style=style))
