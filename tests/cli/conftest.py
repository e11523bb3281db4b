import pytest

from orsched.solvers.compiler import COMPILER
from orsched.solvers.loading import LOADERS


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """On a cold cache `orsched solve` would begin with a provisional plan."""
    COMPILER.wait(*LOADERS)
