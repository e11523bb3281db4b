"""The team's file, the gate and the wall, without a server."""

import datetime
from dataclasses import replace

import pytest
import streamlit as st
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.routing import Route
from starlette.testclient import TestClient

from orsched import InputError
from orsched.model import zones
from orsched.planning.live import clock, events
from orsched.ui import keeping
from orsched.ui.team import config, gate
from orsched.ui.wall.routes import wall_board
from orsched.workspace import Actor
from tests.application.exports import DATE, HEADER, export, planned_as_booked

TEAM = """address = "https://theatres.invalid"
planners = ["A@example.org", "groups:planners"]
viewers = ["*"]
walls = ["wall@example.org"]
"""
PROXY = '[proxy]\nuser_header = "X-User"\n'
ME = Actor("test")


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """`serve(team_file, address)` gives a client of the wall's route behind the gate."""

    def client(team=None, address="127.0.0.1"):
        options = {"server.address": address, "server.baseUrlPath": ""}
        monkeypatch.setattr(st, "get_option", options.get)
        monkeypatch.setenv("ORSCHED_WORKSPACE", str(tmp_path / "days.db"))
        if team:
            (tmp_path / "team.toml").write_text(team)
            monkeypatch.setenv(config.TEAM_VARIABLE, str(tmp_path / "team.toml"))
        config.current_team.cache_clear()
        gate.require_safe_start()
        routes = [Route(path, wall_board) for path in ("/", "/wall/board")]
        return TestClient(Starlette(routes=routes, middleware=[Middleware(gate.Gate)]), "http://127.0.0.1")

    yield client
    config.current_team.cache_clear()


@pytest.mark.parametrize(
    ("claims", "role"),
    [
        ({"email": "a@Example.org"}, "planner"),
        ({"email": "a@example.org", "email_verified": False}, "viewer"),
        ({"preferred_username": "a@example.org"}, "viewer"),
        ({"email": "groups:planners"}, "viewer"),
        ({"email": "b@example.org", "groups": ["staff", "planners"]}, "planner"),
        ({"email": "wall@example.org"}, "wall"),
    ],
)
def test_roles_come_from_a_verified_address_or_a_claim(serve, claims, role):
    serve(TEAM + PROXY)
    assert config.current_team().user(claims).role == role


@pytest.mark.parametrize(
    ("team", "address", "cause"),
    [
        (None, "0.0.0.0", "only with a log-in"),
        (None, None, "only with a log-in"),
        (TEAM + PROXY, "0.0.0.0", "must be loopback"),
        (TEAM, "127.0.0.1", "one way to log in"),
        (TEAM.replace("https", "http") + PROXY, "127.0.0.1", "must begin with https"),
        (TEAM.replace("walls", "screens") + PROXY, "127.0.0.1", "unknown field 'screens'"),
        (TEAM + '[auth]\nclient_id = "x"', "127.0.0.1", "client_secret must be text"),
        ("address = ", "127.0.0.1", "team.toml cannot be used. Invalid value"),
    ],
)
def test_a_server_that_would_not_be_safe_does_not_start(serve, team, address, cause):
    with pytest.raises(InputError, match=cause):
        serve(team, address)


def test_the_gate_turns_away_a_proxy_with_no_log_in_and_keeps_a_wall_to_the_wall(serve):
    client = serve()
    statuses = [client.get("/", headers=one).status_code for one in ({}, {"Via": "proxy"}, {"Host": "a.invalid"})]
    assert statuses == [200, 403, 403]
    client, wall = serve(TEAM + PROXY), {"X-User": "wall@example.org"}
    assert [client.get("/wall/board", headers=one).status_code for one in ({}, wall)] == [401, 200]
    assert client.get("/", headers=wall, follow_redirects=False).headers["Location"] == "/wall"
    assert client.get("/media/plan.csv", headers=wall).status_code == 403


def test_the_wall_follows_the_night_and_is_sent_no_patient_details(serve, monkeypatch):
    client, time = serve(), [datetime.datetime(2127, 1, 7, 23, 30)]
    monkeypatch.setattr(zones, "now_in", lambda zone: time[0])
    workspace = keeping.kept_workspace({})
    assert "There is no list for Tue 2127-01-07" in client.get("/wall/board").text
    work = clock.follow_clock(planned_as_booked(), time[0]).work
    workspace.add(DATE, events.cancel(events.start_case(work, "A").work, "E").work, ME)
    time[0] += datetime.timedelta(hours=1)
    reply = client.get("/wall/board")
    assert 'data-case="A" data-in-room="OR 1" data-start="1410"' in reply.text and "E: cancelled" in reply.text
    assert "00:30+1" in reply.text and not any(word in reply.text for word in ("Patient", "Hip", "export"))
    assert client.get("/wall/board", headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304
    assert 'data-room="OR 1"' not in client.get("/wall/board?rooms=OR 2").text
    assert "&lt;b&gt;" in client.get("/wall/board?date=<b>").text


def test_ids_that_are_record_numbers_do_not_reach_the_wall(serve):
    client, rows = serve(), {key: f"77001{at},x,Hip,S1,60,OR 1,{8 + at}:00" for at, key in enumerate("ABCDE")}
    work = export(header=HEADER.replace("Case,Patient", "MRN,Note"), **rows)
    assert "770010" in work.case_by_id and replace(work.listing, private_ids=True) == work.listing
    keeping.kept_workspace({}).add(DATE, work, ME)
    text = client.get(f"/wall/board?date={DATE}").text
    assert "As booked" in text and 'data-case="1"' in text and "7700" not in text
