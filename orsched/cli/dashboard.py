"""`orsched dashboard`."""

from orsched.cli.options import Commands


def register(commands: Commands) -> None:
    pass
