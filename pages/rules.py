"""The plan."""

from orsched.charts.gantt import gantt
from orsched.ui.shell import open_page
from orsched.ui.widgets import show_chart, show_figures

session = open_page()
if result := session.work.result:
    show_figures(result.day, result.plan)
    show_chart(gantt(result.day, result.plan), "gantt", "Gantt chart", print)
