"""A team on one workspace. As planned, OR 1 runs A, B and C, and OR 2 runs D and E."""

from contextlib import closing

import pytest
import requests
from oidc_provider_mock import run_server_in_thread
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from orsched.workspace import Actor, Workspace
from tests.application.exports import DATE, planned_as_booked
from tests.browser.conftest import FOLLOW_RUNS, Visitor, free_port, running_dashboard

ROLES = 'planners = ["groups:planners"]\nviewers = ["viewer@example.org"]\nwalls = ["wall@example.org"]\n'


def team_options(folder, port, log_in):
    (folder / "team.toml").write_text(f'address = "http://127.0.0.1:{port}"\n{ROLES}{log_in}')
    with closing(Workspace(folder / "days.db", create=True)) as workspace:
        workspace.add(DATE, planned_as_booked(), Actor("test"))
    return "--workspace", str(folder / "days.db"), "--team", str(folder / "team.toml")


def case_at(page, case_id, room):
    return page.locator(f'[data-case="{case_id}"][data-in-room="{room}"]')


def test_two_planners_a_viewer_and_a_wall_share_a_day_through_a_clash_and_a_restart(visit, chromium, tmp_path):
    port = free_port()
    options = team_options(tmp_path, port, '[proxy]\nuser_header = "X-User"\ngroups_header = "X-Groups"')

    def person(name, groups=""):
        return visit(server=server, extra_http_headers={"X-User": f"{name}@example.org", "X-Groups": groups})

    with closing(chromium.new_context(extra_http_headers={"X-User": "wall@example.org"})) as display:
        wall, sent = display.new_page(), []
        wall.on("response", lambda reply: sent.append(reply) if reply.status == 200 else None)
        with running_dashboard(tmp_path, port=port, options=options) as server:
            first, second, viewer = person("first", "planners"), person("second", "staff, planners"), person("viewer")
            wall.goto(f"{server}/wall?date={DATE}")

            # The second has a case in hand while the first moves another.
            case_at(second.page, "D", "OR 2").focus()
            second.page.keyboard.press("Space")
            first.choose("Adjust a case", "Case C").choose("Move to room", "OR 2").click("Move")
            for page in (viewer.page, wall):
                expect(case_at(page, "C", "OR 2")).to_have_count(1)
            expect(second.page.get_by_test_id("stToast")).to_contain_text("Moved case C to OR 2")
            second.page.keyboard.press("ArrowUp")
            second.page.keyboard.press("Space")
            for page in (first.page, second.page):
                expect(case_at(page, "D", "OR 1")).to_have_count(1)
                expect(case_at(page, "C", "OR 2")).to_have_count(1)

            # The second is typing a duration while the first changes the same one.
            typed = second.settle().choose("Adjust a case", "Case C").field("Duration (min)")
            typed.fill("95")
            first.settle().fill("Duration (min)", 40)
            expect(second.page.locator(".st-key-panel")).to_contain_text("40 min")
            expect(typed).to_have_value("95")
            typed.press("Enter")
            expect(second.page.get_by_test_id("stAlert")).to_contain_text("someone else was first. first@")
            expect(typed).to_have_value("40")
            assert all("Patient" not in reply.text() and "Hernia" not in reply.text() for reply in sent)

        expect(wall.locator("#stale")).to_be_visible()
        with running_dashboard(tmp_path, port=port, options=options):
            expect(wall.locator("#stale")).to_be_hidden()
            first.open().click("Start the day").click("Start")
            first.page.locator(".st-key-rooms-now button").first.click()
            expect(wall.locator('[data-room="OR 1"] .card.running')).to_be_visible()
            expect(viewer.page.get_by_text("1 running")).to_be_visible()


def test_after_logging_in_a_viewer_can_change_nothing_and_a_stranger_sees_nothing(chromium, tmp_path, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1,localhost")
    with run_server_in_thread() as provider, requests.Session() as http:
        issuer, port, http.trust_env = f"http://127.0.0.1:{provider.server_port}", free_port(), False
        auth = f"""[auth]
            client_id = "orsched"
            client_secret = "made up"
            cookie_secret = "{"made up " * 5}"
            server_metadata_url = "{issuer}/.well-known/openid-configuration"
        """
        options = team_options(tmp_path, port, auth)

        def log_in(name, **claims):
            http.put(f"{issuer}/users/{name}", json={"email": f"{name}@example.org", **claims}).raise_for_status()
            context.clear_cookies()
            page.goto(f"{server}/?date={DATE}")
            page.get_by_role("link", name="Log in").click()
            page.locator("input[name=sub]").first.fill(name)
            page.get_by_role("button", name="Authorize").click()
            return Visitor(page, server)

        with (
            running_dashboard(tmp_path, port=port, options=options) as server,
            closing(chromium.new_context()) as context,
        ):
            context.route(lambda url: not url.startswith(("http://127.0.0.1", "blob:")), lambda route: route.abort())
            context.add_init_script(FOLLOW_RUNS)
            page = context.new_page()
            viewer = log_in("viewer").settle()
            expect(page.locator(".board")).to_contain_text("You can look at this plan, but not change it.")
            assert page.get_by_test_id("stTopNavLink").filter(visible=True).all_inner_texts() == ["Plan", "Days"]
            assert not any(viewer.button(label).count() for label in ("Solve", "Publish", "Add a case", "Undo"))
            with page.expect_download() as download:
                viewer.click("Print or download").button("Schedule as CSV").click()
            assert "Patient Alpha" in download.value.path().read_text("utf-8")

            for address in (download.value.url, f"{server}/wall/board?date={DATE}", f"{server}/rules", server):
                reply = http.get(address)
                assert reply.status_code == 401 and "Alpha" not in reply.text
            with pytest.raises(InvalidStatus, match="403"):
                connect(f"ws://127.0.0.1:{port}/_stcore/stream", origin=server, proxy=None)
            log_in("outsider")
            expect(page.get_by_text("outsider@example.org, who is not on this team")).to_be_visible()
            log_in("planner", groups=["planners"]).settle().click("Publish").click("Publish revision 1")
    with closing(Workspace(tmp_path / "days.db")) as workspace:
        assert [(entry.actor, entry.command) for entry in workspace.log(DATE)[1:]] == [
            ("viewer@example.org", "download"),
            ("planner@example.org", "publish"),
        ]
