"""A waiting list on the command line and in a notebook. Two rooms from 08:00 to 12:00, on Monday and Tuesday."""

import json

import openpyxl
import pytest

from orsched import InputError, allocate, read_waiting_list
from orsched.cli import main
from tests.planning.test_weeks import LIST, MONDAY, SETUP, TUESDAY, fill, store_with

SHUT = ["2127-01-08", "2127-01-09", "2127-01-10"]
SAVED_SETUP = json.dumps(SETUP.to_dict()).encode()


@pytest.fixture
def command(tmp_path):
    (tmp_path / "list.csv").write_bytes(LIST)
    (tmp_path / "setup.json").write_bytes(SAVED_SETUP)
    words = ["allocate", str(tmp_path / "list.csv"), "--setup", str(tmp_path / "setup.json"), "--from", MONDAY]
    return [*words, "--weeks", "1", "--fill", "100", "--iterations", "2", *(f"--holiday={date}" for date in SHUT)]


def test_the_command_the_notebook_and_the_page_give_the_same_dates(command, capsys, tmp_path):
    on_the_page = {key: date for key, date in fill(store_with()).items() if date}
    assert on_the_page["L"] == MONDAY and on_the_page["T"] == TUESDAY
    assert main([*command, "--json", "--out", str(tmp_path / "offers.xlsx")]) == 0
    out, notes = capsys.readouterr()
    assert {one["id"]: one["date"] for one in json.loads(out)["placed"]} == on_the_page
    assert "Days from listing until due: P1 7 and P4 365." in notes
    assert openpyxl.load_workbook(tmp_path / "offers.xlsx").sheetnames[:3] == ["Offers", "Still waiting", "S1"]
    horizon = read_waiting_list(LIST, setup=SAVED_SETUP, first=MONDAY, weeks=1, holidays=SHUT, notes=lambda _: None)
    days = allocate(horizon, iterations=2).days
    assert {slot.id: date for date, day in days.items() for slot in day.plan.slots} == on_the_page


def test_the_command_says_why_each_case_waits_and_what_it_could_not_use(command, capsys):
    assert main([*command, "--beds", "4B=0", "--beds", "5C=2", "--days", "P9=3"]) == 0
    out, notes = capsys.readouterr()
    assert "F: It is not ready before Sun 2127-06-01." in out and "\nL: " in out and "\nA: " in out
    assert "Not in the list: P9 and 5C." in notes


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--out", "offers.csv"], "must be a .xlsx file"),
        (["--fill", "500"], "fill"),
        (["--days", "P1"], "--days takes CLASS=N"),
        (["--days", "P1=2.5"], "days allowed for P1"),
        (["--from", "soon"], "--from must be written"),
    ],
)
def test_bad_options_are_named(command, capsys, more, message):
    assert main([*command, *more]) == 2
    assert message in capsys.readouterr().err


def test_the_notebook_names_the_argument_that_settles_a_doubt():
    unclear = b"Case,Minutes,Date listed\nA,60,01/02/2126\n"
    with pytest.raises(InputError, match="the argument date_order"):
        read_waiting_list(unclear)
    with pytest.raises(InputError, match="date_oder"):
        read_waiting_list(unclear, date_oder="day-first")
    with pytest.warns(UserWarning, match="4 rooms from 08:00"):
        assert read_waiting_list(unclear, date_order="day-first").cases[0].listed == "2126-02-01"
