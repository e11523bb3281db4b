"""`orsched experiment`: rerun the paper's experiment."""

import argparse
import textwrap
from collections.abc import Sequence

from orsched.analysis.experiment import report, tally
from orsched.analysis.experiment.design import CLASSES, FULL_REPEATS, QUICK_REPEATS, Design
from orsched.analysis.experiment.trial import Trial, run_trial
from orsched.cli.options import Commands, note, print_json
from orsched.cli.scheduler import add_scheduler_option
from orsched.cli.table import table_text
from orsched.solvers import Settings

_WIDTH = 118


def register(commands: Commands) -> None:
    about = "rerun the paper's experiment: method paper against ga"
    parser = commands.add_parser("experiment", help=about, description=f"{about}. Ctrl+C prints the days done so far.")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--repeats", type=int, metavar="N", help=f"days of each class; default: {FULL_REPEATS}")
    size.add_argument("--quick", action="store_true", help=f"the same as --repeats {QUICK_REPEATS}")
    group = parser.add_argument_group("settings that paper and ga share")
    group.add_argument("--population", type=int, metavar="N", help="how many plans evolve together")
    group.add_argument("--pc", type=float, help="crossover rate, from 0 to 1")
    group.add_argument("--pm", type=float, help="mutation rate, from 0 to 1")
    group.add_argument("--iterations", type=int, metavar="N", help="the most generations that paper runs")
    group.add_argument("--seed", type=int, default=0, help="picks the days and the runs; default: 0")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    add_scheduler_option(parser)
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from orsched.analysis.batch import run_batch
    from orsched.analysis.cluster import cluster

    usual = QUICK_REPEATS if options.quick else FULL_REPEATS
    settings = Settings("paper", options.population, options.pc, options.pm, options.iterations, seed=options.seed)
    design = Design(usual if options.repeats is None else options.repeats, settings)
    done: list[Trial] = []

    def progress(trials: list[Trial]) -> None:
        if len(trials) // len(CLASSES) > len(done) // len(CLASSES):
            note(f"{len(trials)} of {design.days} days done")
        done[:] = trials

    note(f"Running {design.days} days.")
    try:
        with cluster(options.scheduler) as executor:
            run_batch(run_trial, design.tasks(), executor=executor, progress=progress)
    finally:
        if done and options.json:
            print_json(tally.to_dict(design, done))
        elif done:
            print(_text(design, done))


def _text(design: Design, trials: Sequence[Trial]) -> str:
    """Markdown that also reads well in a terminal."""
    findings = (textwrap.fill(f"- {text}", _WIDTH, subsequent_indent="  ") for text in report.findings(trials))
    return "\n\n".join([
        textwrap.fill(report.headline(tally.tally(trials)), _WIDTH),
        textwrap.fill(report.conditions(design, len(trials)), _WIDTH),
        table_text(report.class_rows(trials)),
        textwrap.fill(report.TABLE_KEY, _WIDTH),
        "\n".join(findings),
    ])  # fmt: skip
