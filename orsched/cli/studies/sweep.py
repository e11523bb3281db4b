"""`orsched sweep`: try one or two of the solver's settings over several seeds."""

import argparse

from orsched.analysis.cluster import cluster
from orsched.analysis.numbers import parse_numbers
from orsched.analysis.sweep import design as designs
from orsched.analysis.sweep.estimate import estimate, measure_pace
from orsched.analysis.tables import sweep_rows
from orsched.cli.day_options import load_day
from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import Commands, note, print_json, solver_settings
from orsched.cli.scheduler import add_scheduler_option
from orsched.cli.studies.shared import Counter, add_study
from orsched.model import InputError
from orsched.resources import cores


def register(commands: Commands) -> None:
    summary = "try one or two of the solver's settings over several seeds"
    limits = f"At most {designs.MAX_RUNS:,} runs. With no limit given, a memetic run takes {designs.RUN_SECONDS:g} s."
    parser = add_study(commands, "sweep", summary, _run, limits)
    add = parser.add_argument_group("sweep options").add_argument
    names = ", ".join(designs.PARAMETERS)
    add("--vary", action="append", required=True, metavar="NAME=VALUES", help=f"such as pc=0.5,0.8. Names: {names}")
    add("--seeds", type=int, default=designs.DEFAULT_SEEDS, metavar="N", help="from --seed on; default: %(default)s")
    add_scheduler_option(parser)


def _run(options: argparse.Namespace) -> None:
    from orsched.analysis.sweep.running import run_sweep
    from orsched.cli.table import table_text

    design = designs.Design(solver_settings(options), _varied(options.vary), options.seeds)
    day, counter = load_day(options), Counter(design.runs, "runs")
    pace = None if design.timed else measure_pace(day, design.base.method)
    note(estimate(design, pace, 1 if options.scheduler else cores()))
    with cluster(options.scheduler) as executor, stop_on_interrupt() as stop:
        sweep = run_sweep(day, design, executor=executor, stop=stop, progress=lambda s: counter.reach(len(s.runs)))
        if not sweep.runs:
            raise KeyboardInterrupt
        if options.json:
            print_json(sweep.to_dict())
        else:
            print(table_text(sweep_rows(sweep)), sweep.verdict, sep="\n\n")


def _varied(given: list[str]) -> dict[str, list[float]]:
    varied: dict[str, list[float]] = {}
    for text in given:
        name, sign, values = text.partition("=")
        if not sign:
            raise InputError(f"--vary takes NAME=VALUES, such as pc=0.5,0.8, not '{text}'.")
        varied.setdefault(name.strip().lower(), []).extend(parse_numbers(values, f"The values of {name}"))
    return varied
