"""A plan's risk, drawn on its Gantt chart."""

from plotly.graph_objects import Figure

from orsched.analysis.risk.simulation import Risk, RoomRisk
from orsched.charts.gantt import Whisker, gantt
from orsched.model import Day


def risk_gantt(risk: Risk, *, width: int = 1000, height: int = 480) -> Figure:
    """After each room's list, a line to its 90% finish time, with its chance of running late and expected overtime."""
    whiskers = {
        room.name: _whisker(risk.day, room, room.finish_90) for room in risk.rooms if room.finish_90 is not None
    }
    return gantt(risk.day, risk.plan, whiskers=whiskers, width=width, height=height)


def chance_text(probability: float) -> str:
    """Rounding gives 0% and 100% only where every run agrees."""
    if 0 < probability < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= probability < 1 else f"{probability:.0%}"


def _whisker(day: Day, room: RoomRisk, finish: float) -> Whisker:
    chance, overtime = chance_text(room.overrun_probability), day.span_text(round(room.expected_overtime, 1))
    hover = (
        f"{room.name}\nChance of running late: {chance}\nExpected overtime: {overtime}\n"
        f"Finished in nine runs of ten by {day.time_text(finish)}"
    )
    return Whisker(finish, label=f"{chance} late, +{overtime}", hover=hover)
