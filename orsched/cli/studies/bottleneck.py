"""`orsched bottleneck`: the overtime that one more of each resource, recovery bed or room would save."""

import argparse

from orsched.analysis.cluster import cluster
from orsched.analysis.tables import bottleneck_rows
from orsched.analysis.what_if.bottleneck import find_bottlenecks
from orsched.cli.day_options import load_work
from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import Commands, print_json, solver_settings
from orsched.cli.scheduler import add_scheduler_option
from orsched.cli.studies.shared import SHARED_TIME, add_study
from orsched.cli.under_way import not_begun
from orsched.model import InputError


def register(commands: Commands) -> None:
    summary = "find the overtime that one more of each resource, recovery bed or room would save"
    add_scheduler_option(add_study(commands, "bottleneck", summary, _run, SHARED_TIME))


def _run(options: argparse.Namespace) -> None:
    from orsched.cli.table import table_text
    from orsched.export.text import printable

    settings = solver_settings(options)
    work = not_begun(load_work(options)).deciding(settings=settings)
    with cluster(options.scheduler) as executor, stop_on_interrupt() as stop:
        found = find_bottlenecks(
            work.setup,
            work.cases,
            settings,
            assumptions=work.assumptions,
            executor=executor,
            stop=stop,
        )
        if isinstance(found.before, InputError) and all(isinstance(after, InputError) for _, after in found.tried):
            raise InputError(f"{found.summary} {found.before}")
        if options.json:
            print_json(found.to_dict())
            return
        if found.tried:
            print(table_text(bottleneck_rows(found)), end="\n\n")
        print(*map(printable, filter(None, [found.summary, found.caveat])), sep="\n")
