"""Which fill each case gets, and the legend that says so."""

from collections.abc import Sequence
from dataclasses import dataclass

from orsched.charts import style
from orsched.model import Case
from orsched.model.words import natural_key, number

COLOUR_BY = ("specialty", "surgeon", "weight")


@dataclass(frozen=True)
class Colours:
    """`repeats` says that groups outnumber the fills. There is then no legend, and the bars name their group."""

    by: str | None
    fill: dict[str, str]
    legend: dict[str, str]
    repeats: bool = False

    def detail(self, case: Case) -> str:
        """What a bar says after the case's id."""
        if self.repeats and self.by:
            return getattr(case, self.by) or ""
        return case.procedure or case.surgeon or case.specialty or ""


def colour_choices(cases: Sequence[Case]) -> list[str]:
    """The ways of colouring that tell these cases apart, best first."""
    return [by for by in COLOUR_BY if len({getattr(case, by) for case in cases}) > 1]


def colours_for(cases: Sequence[Case], by: str | None = None) -> Colours:
    by = by or next(iter(colour_choices(cases)), None)
    if by is None or all(getattr(case, by) is None for case in cases):
        return Colours(None, {case.id: style.FILLS[0] for case in cases}, {})
    return _by_weight(cases) if by == "weight" else _by_group(cases, by)


def _by_group(cases: Sequence[Case], by: str) -> Colours:
    groups = {case.id: getattr(case, by) for case in cases}
    names = sorted(set(filter(None, groups.values())), key=lambda name: (natural_key(name), name))
    legend = {name: style.FILLS[at % len(style.FILLS)] for at, name in enumerate(names)}
    fill = {case_id: legend.get(name, style.NO_GROUP) for case_id, name in groups.items()}
    if len(names) > len(style.FILLS):
        return Colours(by, fill, {}, repeats=True)
    return Colours(by, fill, legend | ({f"No {by}": style.NO_GROUP} if None in groups.values() else {}))


def _by_weight(cases: Sequence[Case]) -> Colours:
    """The weights that occur, cut into as many bands as there are shades."""
    weights = sorted({case.weight for case in cases})
    bands = min(len(weights), len(style.RAMP))
    shade: dict[float, str] = {}
    legend = {}
    for band in range(bands):
        members = weights[band * len(weights) // bands : (band + 1) * len(weights) // bands]
        colour = style.RAMP[round(band * (len(style.RAMP) - 1) / (bands - 1)) if bands > 1 else 2]
        shade |= dict.fromkeys(members, colour)
        legend["Weight " + "–".join(dict.fromkeys(map(number, (members[0], members[-1]))))] = colour
    return Colours("weight", {case.id: shade[case.weight] for case in cases}, legend)
