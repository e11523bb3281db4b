"""The solver options that several commands share."""

import argparse
import sys
from typing import TypeAlias

from orsched.intake.documents import json_bytes
from orsched.solvers import METHODS, Settings
from orsched.solvers.settings import AIMS

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_solver_options(parser: argparse.ArgumentParser, methods: bool = True) -> None:
    group = parser.add_argument_group("solver options")
    if methods:
        group.add_argument("--method", choices=METHODS, default="memetic", help="default: memetic")
    group.add_argument("--population", type=int, metavar="N", help="how many plans evolve together")
    group.add_argument("--pc", type=float, help="crossover rate, from 0 to 1")
    group.add_argument("--pm", type=float, help="mutation rate, from 0 to 1")
    group.add_argument("--iterations", type=int, metavar="N", help="the most generations to run")
    group.add_argument("--time-limit", type=float, metavar="SECONDS", help="default: 5, unless --iterations is given")
    group.add_argument("--seed", type=int, default=0, help="default: 0")


def add_aim_option(parser: argparse.ArgumentParser) -> None:
    meaning = "practical weighs expected overtime against changes to the booking and tidy rooms; default: least-cost"
    parser.add_argument("--aim", choices=AIMS, default="least-cost", help=meaning)


def solver_settings(options: argparse.Namespace) -> Settings:
    return Settings(
        options.method, options.population, options.pc, options.pm, options.iterations, options.time_limit, options.seed
    )


def print_json(data: object) -> None:
    print(json_bytes(data).decode())


def note(text: str) -> None:
    print(text, file=sys.stderr)
