"""Which rows are one patient's."""

import csv
import io

import pytest

from orsched import Case
from orsched.intake.writing import case_rows


def listed(header, *cells):
    return "\n".join([f"Case ID,{header},Duration", *(f"K{at},{text},60" for at, text in enumerate(cells, 1))])


def linked(run):
    assert run.status == 0, run.said
    return [[case.id for case in cases] for cases in run.day.patients]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *((name, ("123 456", "77", "123-456")) for name in ("MRN", "NHS No", "Record number", "Patientennummer")),
        ("Patient name", ('"ALPHA, One"', "Two Alpha", "One Alpha")),
        ("Surname,First name", ("Alpha,One", "Alpha,Two", "Alpha,One")),
        ("Patient,DOB", ("Alpha,1950-01-02", "Alpha,1961-03-04", "Alpha,1950-01-02")),
        ("Patient,Hospital number", ("Alpha,H1", "Alpha,H2", "Alfa,H1")),
    ],
)
def test_a_record_number_or_else_a_name_links_cases_and_is_still_carried(convert, header, cells):
    run = convert(listed(header, *cells))
    assert linked(run) == [["K1", "K3"]]
    assert "One patient has cases K1 and K3, so they keep this order and never overlap.\n" in run.said
    assert ",".join(dict(run.day.cases[0].extra)) == header


@pytest.mark.parametrize(
    ("header", "text"),
    [
        *(("MRN", text) for text in ("unknown", "TBA", "-", "0000", "?", "N/A", "#REF!")),
        *(("Patient", text) for text in ("Inpatient", "Unknown patient", "XXX")),
        *((name, "45") for name in ("Patient age", "Patient class", "Patient phone number", "Patient ward")),
        ("Patient initials", "AB"),
        ("Patient last name", "Alpha"),
    ],
)
def test_placeholders_and_other_facts_about_patients_link_nothing(convert, header, text):
    assert linked(convert(listed(header, text, text, "9", "8", "7"))) == []


def test_text_that_many_cases_share_is_doubted_aloud(convert):
    run = convert(listed("MRN", *["999"] * 5))
    assert linked(run) == [] and "Not taken as one patient's" in run.said


def test_the_user_can_name_the_column_or_none(convert):
    text = listed("MRN,Who", "1,a", "1,b", "2,b")
    assert linked(convert(text, "--column", "patient=Who")) == [["K2", "K3"]]
    assert linked(convert(text, "--column", "patient=0")) == []


def test_a_record_number_that_is_also_the_id_links_cases_and_they_read_back_the_same(convert):
    run = convert("MRN,Room,Start,Duration\n501,OR 1,10:00,60\n502,OR 2,08:00,60\n501,OR 1,08:00,105")
    assert linked(run) == [["501 (2)", "501"]] and "They are booked back to back" in run.said
    rows, written = case_rows(run.day), io.StringIO()
    csv.writer(written).writerows([rows[0], *(row.values() for row in rows)])
    assert convert(written.getvalue()).day.cases == run.day.cases


def test_a_list_with_one_case_for_each_patient_keeps_its_format(convert):
    assert convert(listed("MRN", "1", "2")).day.to_dict()["format"] == 1


def test_a_patient_in_json_stays_text():
    case = Case.from_dict({"id": "A", "duration": 60, "patient": "Alpha"})
    assert (case.patient, case.extra) == (None, (("patient", "Alpha"),))
