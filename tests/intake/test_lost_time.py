"""A case's duration is its whole time in the room, and its times are those that the list means."""

import pytest


def table(header, *rows):
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    "header",
    [
        "Induction duration;Surgery duration;Emergence duration;Total duration",
        "Einleitung;Schnitt-Naht-Zeit;Ausleitung;Gesamtdauer",
        "Préparation (min);Durée opératoire;Extubation (min);Durée totale",
        "Inleiding;Snijtijd;Uitleiding;Totaal",
        "Tiempo de inducción;Tiempo quirúrgico;Tiempo de educción;Tiempo de quirófano",
        "Prep;Planned surgery minutes;Wrap-up;Block time",
    ],
)
def test_the_total_wins_over_its_stages(convert, header):
    run = convert(table(header, "20;90;10;120", "15;45;10;70"))
    assert [run.each(field) for field in ("duration", "prep", "wrap_up")] == [[120, 70], [20, 15], [10, 10]]


@pytest.mark.parametrize(
    "header",
    [
        "Surgery time;Total time",
        "Schnitt-Naht-Zeit;Saalzeit",
        "Operation (min);Minutes in room",
        "Snijtijd;Totale duur",
    ],
)
def test_a_longer_total_wins_though_no_sum_shows_it(convert, header):
    assert convert(table(header, "90;125", "45;70")).each("duration") == [125, 70]


def test_stages_with_unknown_names_are_told_by_their_sum(convert):
    run = convert(table("Cutting time,Suturing time,Duration,Whole time", "20,10,60,90", "5,10,30,45"))
    assert run.each("duration") == [90, 45]
    run = convert(table("Pre-op time,Post-op time,Surgery duration,Total time", "20,10,60,90", "5,10,30,45"))
    assert run.each("duration") == [90, 45]


def test_a_total_does_not_count_the_turnover_twice_nor_the_recovery(convert):
    run = convert(table("Setup,Surgery time,Cleaning,Total duration", "20,90,15,125", "10,45,20,75"))
    assert (run.each("duration"), run.each("turnover")) == ([110, 55], [15, 20])
    run = convert(table("Surgery time,Recovery time,Total time", "90,60,150", "45,30,75"))
    assert (run.each("duration"), run.each("recovery")) == ([90, 45], [60, 30])


def test_an_actual_total_does_not_win_over_a_planned_duration(convert):
    text = table("Planned duration,Overrun time,Actual total time", "90,10,100", "45,20,65")
    assert convert(text).each("duration") == [90, 45]


@pytest.mark.parametrize(
    "header",
    [
        "Setup (min);Duration",
        "Prep;Surgery",
        "Vorbereitungszeit;OP-Dauer",
        "Tempo di preparazione;Durata",
        "Anaesthesia time;Surgery time",
    ],
)
def test_set_up_minutes_are_added_to_the_duration_as_prep(convert, header):
    run = convert(table(header, "30;60", "15;45"))
    assert (run.each("duration"), run.each("prep")) == ([90, 60], [30, 15])
    assert "were added to" in run.said and "--stages" in run.said
    assert convert(table(header, "30;60", "15;45"), "--stages", "included").each("duration") == [60, 45]


def test_several_stages_before_and_after(convert):
    run = convert(table("Setup,Induction,Surgery (h),Emergence", "10,20,1.5,5", "10,,0.5,"))
    assert [run.each(field) for field in ("duration", "prep", "wrap_up")] == [[125, 40], [30, 10], [5, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "Room time,Setup\n90,20\n60,10\n",
        "Duration,Of which prep\n90,20\n60,10\n",
        "Duration,Prep,Wrap-up\n90,20,5\n60,10,5\n",
        "Room,Start,Duration,Setup\n1,08:00,90,20\n1,09:30,60,10\n",
        "Wheels in,Wheels out,Setup\n08:00,09:30,20\n10:00,11:00,10\n",
    ],
)
def test_prep_that_the_duration_already_holds_is_not_added(convert, text):
    run = convert(text)
    assert (run.each("duration"), run.each("prep")) == ([90, 60], [20, 10])


def test_prep_that_fills_the_case_is_a_bad_cell(convert):
    assert convert("Case,Duration,Of which prep\nA,30,30\n").refuses("case A", "leaves no time to operate")


@pytest.mark.parametrize(
    ("text", "turnover"),
    [
        ("Incision,Closure,Preparation (min)\n08:20,09:30,20\n", None),
        ("Setup start,Patient in,Patient out,Cleanup complete\n08:00,08:20,09:30,09:45\n", 15),
        ("Beginn Vorbereitung,Schnitt,Naht,Ende Reinigung\n08:00,08:20,09:30,09:45\n", 15),
    ],
)
def test_the_booking_starts_when_the_room_is_taken(convert, text, turnover):
    (case,) = convert(text).day.cases
    assert (case.booked_start, case.duration, case.prep, case.turnover) == (480, 90, 20, turnover)


def test_from_entry_to_exit_wins_over_the_operations_own_times(convert):
    assert convert("Start,End,Wheels in,Wheels out\n08:20,09:10,08:00,09:30\n").each("duration") == [90]


def test_a_duration_far_shorter_than_its_slot_is_pointed_out(convert):
    assert "30 minutes shorter" in convert("Start,End,Minutes\n08:00,09:30,60\n10:00,11:00,30\n").said


@pytest.mark.parametrize("header", ["Cleanup time", "Fin nettoyage", "Reinigung bis", "Hora limpieza", "Turnover"])
def test_a_clean_up_time_of_day_is_no_length(convert, header):
    assert convert(table(f"Start;Minutes;{header}", "08:00;90;09:45", "23:00;50;00:10")).each("turnover") == [15, 20]
    run = convert(table(f"Minutes;{header}", "90;09:45", "60;11:20"))
    assert run.each("turnover") == [None, None] and f"Column {header} was not taken" in run.said


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Start On Time", "1 0 1"), ("Started", "Y N Y"), ("Début", "0 0 0"), ("Start", "1 2 3"),
        ("Start day", "8 9 12"),
        ("Release date", "8 9 12"), ("Earliest", "0 1 3"), ("Ready", "1 1 0"), ("Latest", "5 14 30"),
        ("On time", "1 0 1"),
        ("Frühester Tag", "1 2 3"), ("Surgeon available", "1 1 0"), ("Cleaning", "1 0 1"), ("Prep", "ja nein ja"),
        ("Recovery", "1 2 3"), ("PACU", "1 0 1"),
    ],
)  # fmt: skip
def test_a_flag_or_a_day_number_is_no_time(convert, header, values):
    run = convert(table(f"Surgeon;{header};OR time", *(f"S;{value};60" for value in values.split())))
    assert run.status == 0, run.said
    assert all(case.keys() == {"id", "duration", "weight", "surgeon", "extra"} for case in run.day.to_dict()["cases"])
    assert (run.each("duration"), run.day.surgeons) == ([60] * 3, ())


@pytest.mark.parametrize(
    ("written", "starts"),
    [
        ("8:00 11:15 1:15 4:30 6:15", [480, 675, 795, 990, 1095]),
        ("7.30 12.30 2.00", [450, 750, 840]),
        ("08:00 11:15 01:15", [480, 675, 795]),
        ("800 1115 115", [480, 675, 795]),
        ("8:00AM 11:15 1:15", [480, 675, 795]),
        ("1:15 8:00 14:00", [75, 480, 840]),
        ("01:15 08:00 11:00", [75, 480, 660]),
    ],
)
def test_a_small_hour_after_the_morning_is_in_the_afternoon(convert, written, starts):
    run = convert(table("Room;Start;Minutes", *(f"1;{time};60" for time in written.split())))
    assert run.each("booked_start") == starts


def test_an_end_and_a_limit_in_the_afternoon(convert):
    run = convert("Start,End,Latest start\n11:30,1:00,2:00\n5:00,6:30,\n")
    assert (run.each("duration"), run.each("latest")) == ([90, 90], [840, None])


def test_small_hours_with_nothing_to_go_by_are_asked_about(convert):
    text = "Start,Minutes\n1:00,60\n2:15,30\n"
    assert convert(text).refuses("1:00", "--clock")
    assert convert(text, "--clock", "12-hour").each("booked_start") == [780, 855]
    assert convert(text, "--clock", "24-hour").each("booked_start") == [60, 135]
