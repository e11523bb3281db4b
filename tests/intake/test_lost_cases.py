"""No case vanishes and no days merge, however a list is laid out."""

import pytest


def lines(*rows):
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize("case", ["ADD-7", "7b", "Add on 2", "#204", "EXTRA", "Nachmeldung", "2027/114", "N1"])
@pytest.mark.parametrize("last", [True, False])
def test_an_id_with_no_duration_is_a_bad_case_and_no_heading(convert, case, last):
    rows = ["101;Knie;70", "103;Hüfte;40"]
    rows.insert(1 + last, f"{case};;")
    text = lines("Fall;Eingriff;Dauer", *rows)
    assert convert(text).refuses(case, "column Dauer")
    run = convert(text, "--leave-out", 3 + last)
    assert run.each("id") == ["101", "103"] and "1 left out (1 by you)" in run.said


@pytest.mark.parametrize("remark", ["Surgeon: Dr A", "Note the allergy", "16/02/2027"])
def test_a_remark_beside_an_id_makes_it_no_heading(convert, remark):
    assert convert(lines("Remarks,Case,Minutes", ",101,70", f"{remark},ADD-7,", ",103,40")).refuses("ADD-7")


@pytest.mark.parametrize("row", [",Pt C,,", ",Pt C,OR 2,", ",,OR 2,TBC"])
def test_a_patient_with_no_duration_is_a_bad_case(convert, row):
    text = lines("Procedure,Patient name,Room,Minutes", "Hip,Pt A,OR 1,60", "Knee,Pt B,OR 1,30", row)
    assert convert(text).refuses("Row 4")


@pytest.mark.parametrize(
    "rows",
    [
        ["Urology,", "101,70", "Orthopaedics,", "103,40"],
        ["101,70", "Afternoon list,", "103,40"],
        ["101,70", "Theatre 2,", "103,40"],
        ["101,70", "Session 2,", "103,40"],
        ["101,70", "Add-ons:,", "103,40"],
    ],
)
def test_headings_among_the_ids_are_still_headings(convert, rows):
    assert convert(lines("Case,Minutes", *rows)).each("id") == ["101", "103"]


@pytest.mark.parametrize(
    ("headers", "start"),
    [
        ("Expected Date;Date", ""),
        ("Estimated date;Surgery date", ""),
        ("Date prévue;Date d'intervention", ""),
        ("Fecha prevista;Fecha", ""),
        ("Verwachte datum;Datum", ""),
        ("Planned date;Date", "2027-02-16 "),
        ("Plandatum;Datum", "2027-02-16 "),
    ],
)
def test_the_date_of_surgery_wins_over_a_date_that_was_hoped_for(convert, headers, start):
    hoped = ["2027-02-16", "2027-01-29", "2027-03-22"]
    rows = [f"C{at};{date};2027-02-16;{start}{8 + at}:00;60" for at, date in enumerate(hoped)]
    run = convert(lines(f"Case;{headers};Start;Minutes", *rows))
    assert (run.each("id"), run.day.date) == (["C0", "C1", "C2"], "2027-02-16")
    assert "hold different dates" in run.said


def test_the_starts_give_the_date_where_the_only_other_is_hoped_for(convert):
    text = lines(
        "Case,Expected date,Start,Minutes", "A,2027-01-29,2027-02-16 08:00,60", "B,2027-03-01,2027-02-16 09:00,60"
    )
    assert convert(text).day.date == "2027-02-16"


def test_dates_that_nothing_tells_apart_are_asked_about(convert):
    text = lines("Case,Planned date,Date,Minutes", "A,2027-01-29,2027-02-16,60", "B,2027-03-01,2027-02-16,60")
    assert convert(text, "--date", "2027-01-29").refuses("Planned date and Date", "--column date=")
    assert convert(text, "--column", "date=Date").each("id") == ["A", "B"]


@pytest.mark.parametrize(
    ("header", "heading"),
    [
        ("Saal;Datum;Fall;Dauer", ";{}.02.2027;;"),
        ("Saal;Datum;Fall;Dauer", "Montag;{}.02.2027;;"),
        ("Saal;Datum;Fall;Dauer", "OP-Plan für den {}.02.2027;;;"),
        ("Notiz;Datum;Fall;Dauer", "geprüft;{}.02.2027;;"),
        ("Salle;Date;Dossier;Durée", ";{} février 2027;;"),
        ("Salle;Notes;Dossier;Durée", "Date :;{}/02/2027;;"),
        ("Sala;Notas;Caso;Duración", ";;{} de febrero de 2027;"),
        ("Room;Notes;Case;Minutes", "Theatre 1 - February {}, 2027;;;"),
        ("Room;Notes;Case;Minutes", "Theatre 1;2027-02-{};;"),
        ("Room;Notes;Case;Minutes", ";;;2027-02-{}"),
    ],
)
def test_date_headings_part_the_days_wherever_they_stand(convert, header, heading):
    text = lines(header, heading.format(16), "1;;C1;90", "2;;C2;60", heading.format(17), "1;;C3;120")
    assert convert(text, "--date", "2027-02-16").each("id") == ["C1", "C2"]
    assert convert(text, "--date", "2027-02-17").each("id") == ["C3"]


def test_a_date_at_the_top_of_each_rooms_list_holds_for_that_list(convert):
    rows = ["2027-02-16,A", ",B", "2027-02-16,C", ",D", "2027-02-17,E", ",F"]
    text = lines("Date,Case,Minutes", *(f"{row},60" for row in rows))
    assert convert(text, "--date", "2027-02-16").each("id") == ["A", "B", "C", "D"]
    assert convert(text, "--date", "2027-02-17", "--leave-out", 6).each("id") == ["F"]


REPORTS = {
    "procedure_below": (
        ["Case,Procedure,Surgeon,Minutes", "1,,Dr A,90", ",Hernia,,", "2,,Dr B,60", ",Cataract,,"],
        {"procedure": ["Hernia", "Cataract"]},
    ),
    "second_procedure_and_surgeon": (
        ["Nr,Ingreep,Operateur,Duur", "1,Knie,Dr A,90", ",Heup,Dr C,", "2,Staar,Dr B,60", ",Lens,,"],
        {"procedure": ["Knie; Heup", "Staar; Lens"], "assistants": [("Dr C",), ()]},
    ),
    "text_that_runs_on": (
        ["Case,Procedure,Minutes", "1,Hernia repair,90", ",with mesh,", "2,Cataract,60"],
        {"procedure": ["Hernia repair with mesh", "Cataract"]},
    ),
    "second_surgeon_of_one_case": (
        ["Case,Surgeon,Minutes", "1,Dr A,90", ",Dr C,", "2,Dr B,60"],
        {"surgeon": ["Dr A", "Dr B"], "assistants": [("Dr C",), ()]},
    ),
    "labelled_lines": (
        ["Dossier,Début,Durée", "1,08:00,90", "Chirurgien : Dr A,,", "Intervention :,Hernie,", "2,10:00,60",
         "Chirurgien : Dr B,,", "Intervention :,Cataracte,"],
        {"surgeon": ["Dr A", "Dr B"], "procedure": ["Hernie", "Cataracte"]},
    ),
    "description_under_the_id": (
        ["Case,Room,Minutes", "1,OR 1,90", "Hernia repair,,", "2,OR 1,60", "Cataract,,"],
        {"extra": [(("Further lines", "Hernia repair"),), (("Further lines", "Cataract"),)]},
    ),
    "duration_on_the_second_line": (
        ["Caso,Cirujano,Procedimiento,Duración", "1,Dr A,,", ",,Hernia,90", "2,Dr B,,", ",,Catarata,60"],
        {"surgeon": ["Dr A", "Dr B"], "procedure": ["Hernia", "Catarata"]},
    ),
    "a_header_line_for_each_line": (
        ["Case,Start,Minutes", "Procedure,Surgeon,Specialty", "1,08:00,90", "Hernia,Dr A,General", "2,10:00,60",
         "Cataract,Dr B,Eyes"],
        {"surgeon": ["Dr A", "Dr B"], "specialty": ["General", "Eyes"], "booked_start": [480, 600]},
    ),
    "a_row_for_each_surgeon": (
        ["Case,Start,Surgeon,Minutes", "1,08:00,Dr A,90", "1,08:00,Dr C,90", "2,10:00,Dr B,60"],
        {"surgeon": ["Dr A", "Dr B"], "assistants": [("Dr C",), ()]},
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", REPORTS)
def test_a_case_on_several_lines_is_one_case(convert, name):
    rows, want = REPORTS[name]
    run = convert(lines(*rows))
    assert (run.each("id"), run.each("duration")) == (["1", "2"], [90, 60])
    assert {field: run.each(field) for field in want} == want
    assert "joined to cases, none left out" in run.said
