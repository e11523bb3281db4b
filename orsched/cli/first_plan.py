"""What `orsched solve` does while the kernels are not compiled yet."""

import argparse

from orsched.cli.interrupt import stop_on_interrupt
from orsched.cli.options import note
from orsched.export.formats import format_for, write_atomically
from orsched.export.text import plan_text
from orsched.planning.paper_model import PAPER_METHODS
from orsched.planning.solving import find_plan, kernels_for, provisional_plan
from orsched.planning.work import Work
from orsched.solvers import Result, paper
from orsched.solvers.compiler import COMPILER

_COMPILING = "Compiling the solver, which happens once after installing and takes about a minute."


def solved(work: Work, options: argparse.Namespace) -> Result:
    """The final plan, or the provisional one if Ctrl-C ends the compiling."""
    packages, first = kernels_for(work), None
    if not (COMPILER.ready(*packages) or _will_be_refused(work, options)):
        COMPILER.start(packages[0])  # the other core is for the first plan
        first = provisional_plan(work, options.max_changes)
        if first and not first.provisional:
            return first
        try:
            _announce(work.with_result(first) if first else work, options)
            COMPILER.wait(*packages)
        except KeyboardInterrupt:
            if first is None:
                raise
            return first
    with stop_on_interrupt() as stop:
        final = find_plan(work, max_changes=options.max_changes, stop=stop)
    return first if first and stop.is_set() and first.cost < final.cost else final


def _will_be_refused(work: Work, options: argparse.Namespace) -> bool:
    """The solver says why, before it loads any kernel."""
    method = work.settings.method
    needs_memetic = options.max_changes is not None or work.settings.aim == "practical"
    return (needs_memetic and method != "memetic") or (method in PAPER_METHODS and bool(paper.obstacles(work.day)))


def _announce(work: Work, options: argparse.Namespace) -> None:
    """Standard output is kept for the one final plan."""
    if work.result is None:
        note(_COMPILING)
        return
    if options.out:
        write_atomically(options.out, format_for(options.out).render(work))
        note(f"Wrote a provisional plan to {options.out}.")
    else:
        note(f"{plan_text(work.result)}\n")
    note(f"{_COMPILING} The final plan follows; Ctrl-C keeps the provisional one.")
