"""`orsched risk`, `what-if`, `bottleneck`, `sweep` and `many-days`."""

from orsched.cli.options import Commands
from orsched.cli.studies import bottleneck, many_days, risk, sweep, what_if


def register(commands: Commands) -> None:
    for study in (risk, what_if, bottleneck, sweep, many_days):
        study.register(commands)
