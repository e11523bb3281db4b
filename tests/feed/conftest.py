from contextlib import closing

import pytest

from orsched.workspace import Workspace, database


@pytest.fixture
def workspace():
    with closing(Workspace()) as opened:
        yield opened


@pytest.fixture
def kept(tmp_path, monkeypatch):
    """A workspace on disk."""
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.05)
    with closing(Workspace(tmp_path / "days.db", create=True)) as opened:
        yield opened
