"""`orsched risk`, `what-if`, `sweep` and `many-days`."""

from orsched.cli.options import Commands
from orsched.cli.studies import many_days, risk, sweep, what_if


def register(commands: Commands) -> None:
    for study in (risk, what_if, sweep, many_days):
        study.register(commands)
