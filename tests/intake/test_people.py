"""No surgeon vanishes, and each column of people, equipment or urgency is read as what it is."""

import pytest

from orsched.model import Resource


def column(header, *cells, before=""):
    quoted = (f'{before and "x;"}"{cell}";60' for cell in cells)
    return "\n".join([f"{before and before + ';'}{header};Minutes", *quoted]) + "\n"


@pytest.mark.parametrize(
    "header",
    ["Surgeon (h)", "Surgeon (k)", "Surgeon [s]", "Chirurg (m)", "Arzt h", "Cirujano (c_i)", "surgeon_s",
     "Surgical team", "Team", "Équipe chirurgicale", "OP-Team", "Equipo quirúrgico", "Equipa", "Surgeon*",
     "Surgeon/Team"],
)  # fmt: skip
def test_surgeons_under_a_symbol_or_as_teams(convert, header):
    run = convert(column(header, 3, 3, 5))
    assert (run.each("surgeon"), run.each("procedure")) == (["3", "3", "5"], [None] * 3)


def test_a_column_about_surgeons_that_is_not_read_is_pointed_out(convert):
    run = convert(column("Surgeon experience", 12, 3))
    assert run.each("surgeon") == [None] * 2
    assert "Column Surgeon experience was not taken for the surgeon" in run.said and "No surgeons" in run.said


def test_a_team_beside_a_surgeon_is_neither_surgeon_nor_procedure(convert):
    run = convert(column("Surgical team", "Red", "Blue", before="Surgeon"))
    assert (run.each("surgeon"), run.each("procedure")) == (["x", "x"], [None, None])


@pytest.mark.parametrize("glue", ["\n", "; ", " / ", "/", " & ", " + ", " and ", " et ", " und ", ", ", " y ", " - "])
@pytest.mark.parametrize(("one", "other"), [("Dr Alpha", "Dr Beta"), ("Alpha", "Beta")])
def test_two_surgeons_in_a_cell_are_not_a_third(convert, glue, one, other):
    run = convert(column("Surgeon", one + glue + other, one))
    assert (run.each("surgeon"), run.each("assistants")) == ([one, one], [(other,), ()])


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("S1,S2", ["S1", "S2"]),
        ("['S1', 'S2']", ["S1", "S2"]),
        ("Ann Alpha, Bo Beta", ["Ann Alpha", "Bo Beta"]),
        ("6,00", ["6,00"]),
    ],
)
def test_surgeons_who_operate_nowhere_else_are_told_apart_too(convert, cell, names):
    assert list(convert(column("Surgeons", cell, "Cy Gamma")).day.cases[0].surgeons) == names


@pytest.mark.parametrize(
    "name",
    ["ALPHA, B", "Alpha, Beta", "Alpha, Beta C", "Alpha, Beta, MD", "Alfa y Beta", "Dr Alpha (ENT/Eyes)", "Alpha-Beta"],
)
def test_one_name_stays_whole(convert, name):
    run = convert(column("Surgeon", name, "Gamma, Delta"))
    assert (run.each("surgeon")[0], run.each("assistants")[0]) == (name, ())


@pytest.mark.parametrize(
    "text",
    [
        "Case,Minutes\nSurgeon: Dr A,\n1,60\n2,60\nSurgeon: Dr B,\n3,60\n",
        "Case,Minutes\nDr A,\n1,60\n2,60\nDr B,\n3,60\n",
        "Operateur: Dr A\nFall,Dauer\n1,60\n2,60\nOperateur: Dr B,\n3,60\n",
        "Case,Surgeon,Minutes\n,Dr A,\n1,,60\n2,,60\n,Dr B,\n3,,60\n",
        "Case,Surgeon,Minutes\n1,Dr A,60\n2,idem,60\n3,Dr B,60\n",
    ],
)
def test_a_surgeon_written_once_holds_for_the_cases_below(convert, text):
    assert convert(text).each("surgeon") == ["Dr A", "Dr A", "Dr B"]


def test_assistants_come_from_several_columns_and_a_role_is_nobody(convert):
    run = convert(
        "Surgeon,Assistant 1,Assistant 2,Minutes\nDr A,Dr B,DR A,60\nDr B,Resident,Dr C; Dr D,60\nTBC,-,,60\n"
    )
    assert run.each("assistants") == [("Dr B",), ("Dr C", "Dr D"), ()]


@pytest.mark.parametrize(
    "header", ["Name;Surname", "Nom;Prénom", "Name;Vorname", "Nombre;Apellidos", "Nome;Cognome", "Naam;Age"]
)
def test_a_patients_name_is_no_procedure(convert, header):
    assert convert(f"ID;{header};Minutes\n1;Aaa;Xxx;60\n2;Bbb;Yyy;45\n").each("procedure") == [None, None]


def test_a_bare_name_over_operations_is_the_procedure(convert):
    assert convert(column("Name", "Appendectomy", "Other")).each("procedure") == ["Appendectomy", "Other"]


def test_codes_are_ids_only_where_they_count_the_cases(convert):
    assert convert(column("Código cirugía", "Q-2027-18", "Q-2027-19")).each("id") == ["Q-2027-18", "Q-2027-19"]
    assert convert(column("Procedure code", 47562, 49505)).each("id") == ["1", "2"]


@pytest.mark.parametrize(
    ("header", "urgent", "other"),
    [("Case Classification", "Emergency", "Elective"), ("Einstufung", "Notfall", "Elektiv"),
     ("Status", "Urgent", "Routine"), ("Modalidad", "Urgente", "Programada"), ("Triage", "Red", "Green")],
)  # fmt: skip
def test_urgency_under_any_header_can_be_weighed(convert, header, urgent, other):
    run = convert(column(header, urgent, other), "--priority", f"{urgent}=5")
    assert (run.each("weight"), run.each("procedure")) == ([5, 1], [None, None])


def test_equipment_and_anaesthetists_bind_once_they_have_a_capacity(convert):
    text = "Case;Geräte;Anästhesist;Robot;Dauer\n"
    text += "A;C-Bogen, Laser;Dr X;ja;60\nB;c bogen + Turm;DR X;nein;60\nC;keine;;;60\n"
    run = convert(text, *(f"--capacity={name}" for name in ("C-Bogen=2", "Dr X=1", "Robot=1")))
    assert run.each("needs") == [("C-Bogen", "Robot", "Dr X"), ("C-Bogen", "Dr X"), ()]
    assert run.day.resources == (Resource("C-Bogen", 2), Resource("Dr X"), Resource("Robot"))
    assert "hold no case up: Laser and Turm" in run.said and "--capacity" in run.said


def test_recovery_binds_once_there_are_beds(convert):
    text = "Minutes,Recovery (h)\n60,1.5\n30,none\n"
    assert "--recovery-beds" in convert(text).said
    run = convert(text, "--recovery-beds", 3)
    assert (run.each("recovery"), run.day.recovery_beds) == ([90, 0], 3)
