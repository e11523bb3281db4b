import json
from pathlib import Path

import pytest

from orsched import Horizon


@pytest.fixture
def horizon_file():
    return Path(__file__).with_name("horizon_version_1.json")


@pytest.fixture
def data(horizon_file):
    return json.loads(horizon_file.read_text("utf-8"))


@pytest.fixture
def horizon(data):
    return Horizon.from_dict(data)
