import re

from playwright.sync_api import expect


def test_running_stopping_and_downloading(visit):
    visitor = visit("experiment")
    visitor.button("Full run").click()
    expect(visitor.page.get_by_text(re.compile(r"\d+ of 360 days done"))).to_be_visible(timeout=600_000)
    visitor.stop_job()
    expect(visitor.figure("The paper reports")).to_have_text("92.5%")
    done = int(visitor.page.get_by_text("Stopped after").inner_text().split()[2])
    days = visitor.tab("Each class").download("Download every day").read_text("utf-8-sig").splitlines()
    assert len(days) == 1 + done and days[0].startswith("Cases,Rooms,Seed,paper")
