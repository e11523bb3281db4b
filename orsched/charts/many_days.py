"""Booked against planned overtime, day by day."""

from plotly.graph_objects import Figure

from orsched.analysis.what_if.many_days import ManyDays
from orsched.charts import style


def overtime_by_day(many: ManyDays, height: int = 300) -> Figure:
    dates = [day.date or "No date" for day in many.days]
    series = [("Planned", [day.overtime_minutes for day in many.days], style.ACCENT)]
    if many.booked_days:
        series.insert(0, ("Booked", [day.booked_overtime_minutes for day in many.days], style.TURNOVER))  # type: ignore[misc]
    bars = [{"type": "bar", "name": name, "x": dates, "y": y, "marker": {"color": fill}} for name, y, fill in series]
    layout = style.base_layout(
        height,
        showlegend=True,
        hovermode="x unified",
        xaxis={"type": "category", "showgrid": False, "nticks": 14},
        yaxis={"title": {"text": "Overtime (min)"}, "rangemode": "nonnegative"},
    )
    return style.figure(bars, layout)
