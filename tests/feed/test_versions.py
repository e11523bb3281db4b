"""Workspaces of each version, as the feed finds them."""

import shutil
from contextlib import closing
from pathlib import Path

from orsched import Actual
from orsched.model.hl7_mapping import Hl7Mapping
from orsched.workspace import Workspace, feed
from orsched.workspace.feed_messages import take_message
from tests.feed.mllp import DATE, siu


def opened(version, folder):
    fixture = Path(__file__).parents[1] / "workspace" / f"workspace_version_{version}.sqlite3"
    return closing(Workspace(Path(shutil.copy(fixture, folder))))


def test_a_message_finds_a_case_of_version_1(tmp_path):
    with opened(1, tmp_path) as workspace:
        assert take_message(workspace, siu("D", "S15", date="2127-01-08"), "THEATRE").text == "Case D was cancelled."


def test_version_2_opens_whole(tmp_path):
    with opened(2, tmp_path) as workspace:
        assert workspace.hospital().hl7 == Hl7Mapping({"room": "AIL-3.2"}, {"OP": "surgeon"}, {"Saal": "start"})
        assert [source.name for source in feed.sources(workspace)] == ["THEATRE"]
        assert ["SCH||C|" in refusal.content for refusal in feed.refusals(workspace)] == [True]
        assert "overtaken" in take_message(workspace, siu("B", sent="201901010000"), "THEATRE").text
        take_message(workspace, siu("A", "S14", start=None, entered="08:07", sent="202101010000"), "THEATRE")
        assert workspace.get(DATE).facts.actuals == {"A": Actual("OR 1", 487)}
