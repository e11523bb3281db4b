"""`orsched many-days`: plan every day of a file, and set each against its booking."""

import argparse

from orsched.analysis.cluster import cluster
from orsched.analysis.tables import many_days_rows, problem_rows
from orsched.analysis.what_if.many_days import plan_days
from orsched.cli.day_options import load_days, open_cases
from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import Commands, print_json, solver_settings
from orsched.cli.scheduler import add_scheduler_option
from orsched.cli.studies.shared import SHARED_TIME, Counter, add_study
from orsched.model import InputError


def register(commands: Commands) -> None:
    summary = "plan every day of a file, and compare booked with optimised overtime"
    add_scheduler_option(add_study(commands, "many-days", summary, _run, SHARED_TIME))


def _run(options: argparse.Namespace) -> None:
    from orsched.cli.table import table_text
    from orsched.export.text import printable

    settings, works = solver_settings(options), load_days(options, open_cases(options))
    days = {date: work if isinstance(work, InputError) else work.day for date, work in works.items()}
    counter = Counter(len(days), "days")
    with cluster(options.scheduler) as executor, stop_on_interrupt() as stop:
        many = plan_days(days, settings, executor=executor, stop=stop, progress=lambda m: counter.reach(m.done))
        problems = [printable(f"{row['Date']}: {row['Reason']}") for row in problem_rows(many)]
        if not many.days:
            raise InputError("\n".join(["No day has a plan.", *problems]))
        if options.json:
            print_json(many.to_dict())
            return
        caveats = filter(None, [many.hindsight, many.caveat])
        print(table_text(many_days_rows(many, with_hindsight=False)), "", many.summary, *caveats, sep="\n")
        if problems:
            print("", "Not read or not planned:", *problems, sep="\n")
