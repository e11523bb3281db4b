"""The `orsched` command. Each module adds its subcommands in `register`, and imports heavy code only to run one."""

import argparse
import importlib
import io
import sys
from collections.abc import Sequence

from orsched.model import InputError

_MODULES = ("dashboard", "convert", "solve", "allocate", "learn", "workspace", "feed", "studies", "experiment")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    parser = argparse.ArgumentParser(prog="orsched", description="Plan operating rooms with the least overtime.")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name in _MODULES:
        importlib.import_module(f"{__name__}.{name}").register(commands)
    options = parser.parse_args(arguments)
    try:
        options.run(options)
    except InputError as error:
        print(f"orsched: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    return 0
