"""Headers as hospitals' systems abbreviate them, each beside a rival column that it must beat or leave alone."""

import pytest


def spellings(text):
    return pytest.mark.parametrize("header", [header.strip() for header in text.strip().replace("\n", "|").split("|")])


@spellings("""
    How long | Time required (mins) | Case length | Dur. | Mins needed | Slot length | Op time | OR time | OT mins
    Table time | Proc Mins | SurgDur | opdur | Time allowed | Allotted time | Duration in minutes | duration_mins
    casetime | Temps opératoire | Tps prévu | Durée d'intervention | Durée op. (mn) | Durée d'occupation de salle
    TROS | Durée théorique | OP-Zeit | Sollzeit | Zeitbedarf | Saalbelegungszeit | Dauer in Min. | Eingriffsdauer
    Schnitt-Naht-Zeit | Planzeit | Operatieduur | OK-duur | Zittingsduur | Benodigde tijd | Plantijd | Ingreepduur
    T. previsto | T. quirúrgico | Durac. | Tiempo de quirófano | Minutos estimados | Duración aprox.
    Tempo de sala | Tempo cirúrgico | Duração (minutos) | Tempo operatorio | Durata presunta | Minuti previsti
    Tempo di occupazione sala | Time in OR | Minutes in room | Time in theatre
""")
def test_duration(convert, header):
    assert convert(f"Case;{header};Age\na;95;61\nb;40;47\n").each("duration") == [95, 40]


@spellings("""
    Est Mins | Sched Dur | Booked Mins | Surgeon estimate | Expected case length | Time allowed | Allotted time
    Listed time (mins) | Posted minutes | Target duration | Provisional duration | Pred. duration
    Planning duration | Durée théorique | Tps prévu | Durée estim. | Soll-Dauer | Plan-SNZ | Dauer gepl.
    Vorgabezeit | Voraussichtl. Dauer | Plantijd | Verw. duur | Begrote duur | Voorziene duur | T. previsto
    Duración est. | Tiempo teórico | Duración prog. | Tempo estim. | Duração programada | Tempo previsto (min)
    Durata attesa | Durata prev. | Minuti previsti
""")
@pytest.mark.parametrize("rival", ["Actual duration", "Duration"])
def test_planned_duration(convert, header, rival):
    assert convert(f"Case;{rival};{header}\na;101;95\nb;52;40\n").each("duration") == [95, 40]


@spellings("""
    Into Theatre;Out of Theatre | In;Out | IN_OR_DTTM;OUT_OR_DTTM | orin_time;orout_time | Room In;Room Out
    Patient In;Patient Out | From;To | Entered theatre;Left theatre | Enter OR;Exit OR | Time In;Time Out
    Time in room;Time out of room | In OR;Out OR | Début;Fin | H. début;H. fin | Entrée salle;Sortie salle
    Saal ein;Saal aus | OP-Beginn;OP-Ende | Startzeit;Endzeit | Aankomst OK;Vertrek OK | OK in;OK uit | Van;Tot
    Starttijd;Stoptijd | Hora ingreso pabellón;Hora salida pabellón | H. inicio;H. fin | Hora inicial;Hora final
    Hora de inicio;Hora de finalización | HR_INICIO;HR_FIM | Ora inizio;Ora fine | Entrata;Uscita
""")
def test_start_and_end(convert, header):
    assert convert(f"Case;{header}\na;08:00;09:35\nb;10:00;10:40\n").each("duration") == [95, 40]


@spellings("""
    TCI Date | DOS | Date of surgery | Op Date | Session date | Theatre date | Service Date | Date opératoire
    Date d'op. | Date interv. | OP-Termin | Eingriffsdatum | Plandatum | OK-datum | Datum ingreep
    F. Intervención | Fecha IQ | Fecha Qx | Data da cirurgia | Data seduta | Data di esecuzione
""")
def test_date_of_surgery(convert, header):
    run = convert(f"Case;Deadline;{header};Minutes\na;2027-03-01;2027-01-13;95\nb;2027-04-01;2027-01-13;40\n")
    assert run.each("duration") and run.day.date == "2027-01-13"


@spellings("""
    Booking date | Request date | Date booked | Date requested | Order date | Entry date | Date listed
    Treat by date | Surgery due date | Date de demande | Date de programmation | Date butoir | Anmeldedatum
    Buchungsdatum | Stichtag | Plaatsingsdatum | Streefdatum | F. Inclusión | Fecha de entrada | Fecha de registro
    DT_AVISO | Data do pedido | Data richiesta | Data di prenotazione | Data limite intervento
""")
def test_another_date(convert, header):
    run = convert(f"Case;{header};Minutes\na;2026-03-01;95\nb;2026-04-01;40\n")
    assert run.each("duration") == [95, 40] and run.day.date is None


@spellings("""
    CD_AVISO_CIRURGIA | Case No. | Booking ID | Booking ref | Accession | CSN | Op No | N° dossier | NDA | NIP
    N° de séjour | Fallnummer | Auftragsnr. | Patientennr | Casusnummer | Opnamenummer | Nº Historia | NHC | Cód.
    Nº processo | Nosologico | Codice paziente | Aufnahmenummer
""")
def test_id(convert, header):
    assert convert(f"{header};Minutes\n0071;95\n0072;40\n").each("id") == ["0071", "0072"]


@spellings("""
    Operating Surgeon | Surg | Surgeon/Team | Attending | Consultant Name | Chir. | Nom du praticien
    Hauptoperateur | Erstoperateur | Uitvoerder | Snijdend specialist | Cirujano 1 | Primer cirujano
    Médico tratante | Cirurgião principal | 1° Operatore
""")
def test_surgeon(convert, header):
    assert convert(f"Case;Procedure;{header};Minutes\na;Hip;Dr A;95\nb;Knee;Dr B;40\n").each("surgeon") == [
        "Dr A",
        "Dr B",
    ]


def test_dates_under_an_unknown_header_are_pointed_out(convert):
    run = convert("Case;Fecha de programación;Born;Minutes\na;2027-01-12;1960-01-02;95\nb;2027-01-13;1971-03-04;40\n")
    assert run.each("duration") == [95, 40]
    assert "Column Fecha de programación was not taken for the date" in run.said and "Born" not in run.said
