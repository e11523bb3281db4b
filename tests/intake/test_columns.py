import pytest

from orsched.intake.tables.columns import map_columns
from orsched.intake.tables.table import Row, Table

# For each field: values that it might hold, and headers that must name it.
HEADERS = {
    "id": (
        ["1041", "1042"],
        "ID|Case|case_id|CaseNo|Case #|Case Number|Encounter ID|N°|No.|Nr|Nº|#|Log ID|Surgery ID|OP-Nr.|Fallnummer|"
        "Fall-ID|N° dossier|Numéro|Operatienummer|Casusnummer|Código|Nº Episodio|Número do aviso|Codice|ID intervento|"
        "Patient ID|MRN|Ref|S.No|Job|Booking reference|Patient",
    ),
    "procedure": (
        ["Hernia repair", "Cataract"],
        "Procedure|PROCEDURE_NAME|Operation|Surgery|CPT Description|Primary Procedure|Procedure(s)|Intervention|Acte|"
        "Libellé acte|Type d'intervention|Eingriff|OP|OP-Art|Ingreep|Operatietype|Verrichting|INTERVENCIÓN|"
        "Procedimiento|Tipo de cirugía|Procedimento|Cirurgia|Intervento|Descrizione intervento|Description",
    ),
    "duration": (
        ["90", "45"],
        "Duration|duration_min|Duration (mins)|DurationOfSurgeryMinutes|Est. time|Booked Time (min)|Minutes|Mins|Time|"
        "Length|Case length|Op time|OR time|Surgery time|Scheduled minutes|Estimate|Expected Duration|ESTDURATION|"
        "Durée|Durée prévue (min)|Durée d'intervention|Temps opératoire|Dauer|OP-Dauer|Operationsdauer|OP-Zeit|"
        "Geplante Dauer [Min.]|Plandauer|Schnitt-Naht-Zeit|Eingriffsdauer|Duur|Operatieduur|Geplande OK-tijd|"
        "Verwachte duur|DURACIÓN|Tiempo quirúrgico|Duración estimada|Minutos|Duração|Tempo previsto|Tempo de cirurgia|"
        "Durata|Durata prevista (minuti)|Tempo operatorio|Total time|processing_time|Time required|Time needed (min)|"
        "Anesthesia duration|Slot length|Duration h:mm|Tiempo de quirófano|Durée approximative",
    ),
    "weight": (["2", "0.5"], "Weight|weight_j|Case weight|Poids|Pondération|Gewichtung|Weging|Peso|Priority weight"),
    "priority": (
        ["1", "2"],
        "Priority|Priority level|Urgency|Priorité|Dringlichkeit|Priorität|Prioritaet|Prioriteit|Urgentie|Prioridad|"
        "Prioridade|Priorità|Classe di priorità|Clinical priority",
    ),
    "surgeon": (
        ["Surgeon A", "Surgeon B"],
        "Surgeon|Surgeon Name|PrimarySurgeon|surgeon_id|Consultant|Doctor|Physician|Operating surgeon|Chirurgien|"
        "Chirurgien(ne)|Opérateur|Praticien|Operateur|1. Operateur|Chirurg|Chirurg/in|Arzt|Hoofdoperateur|Cirujano|"
        "Cirujano/a|Médico|Cirurgião|Cirurgião principal|Chirurgo|Primo operatore|Surgeon 1",
    ),
    "specialty": (
        ["ENT", "Urology"],
        "Specialty|Speciality|Service|Surgical specialty|Department|Spécialité|Fachabteilung|Fachrichtung|Specialisme|"
        "Especialidad|Servicio|Especialidade|Specialità|Reparto",
    ),
    "room": (
        ["OR 1", "OR 2"],
        "Room|OR|OR Suite|Original_OR|Operating Room|TheatreName|Theatre No|room_id|OR #|Salle|Salle d'opération|Bloc|"
        "Saal|OP-Saal|OP|OK|Operatiekamer|OK-nummer|Quirófano|Sala|Sala cirúrgica|Sala operatoria|Location",
    ),
    "date": (
        ["2027-01-12", "2027-01-13"],
        "Date|Surgery Date|DateOfSurgery|Scheduled date|case_date|Date d'intervention|Date opératoire|Datum|OP-Datum|"
        "OP-Tag|Operatiedatum|Fecha|Fecha de intervención|Data|Data da cirurgia|Data intervento|Day|Date (dd/mm/yyyy)",
    ),
    "start": (
        ["08:00", "10:30"],
        "Start|Start Time|Scheduled start|Time|Booked time|Début|Heure|Heure de début|Beginn|OP-Beginn|Uhrzeit|"
        "Startzeit|Starttijd|Begintijd|Aanvang|Hora|Hora de inicio|Início|Horário|Ora inizio|Wheels In|Time in",
    ),
    "end": (
        ["09:00", "11:30"],
        "End|End Time|Finish|Fin|Heure de fin|Ende|OP-Ende|Endzeit|Eindtijd|Hora fin|Fim|Término|Ora fine|Wheels Out",
    ),
    "turnover": (
        ["20", "30"],
        "Turnover|Turnover time (min)|Turnaround|Clean-up time|Temps de nettoyage|Wechselzeit|Wisseltijd|"
        "Tiempo de limpieza|Tempo de limpeza|Tempo di cambio|Cleaning minutes",
    ),
    "rooms": (["OR 1; OR 2", "OR 2"], "Eligible rooms|Allowed theatres|rooms|Salles possibles|Mögliche Säle"),
    "earliest": (["10:00", "09:00"], "Earliest start|Not before|earliest|Frühester Beginn|Début au plus tôt"),
    "position": (["first", "last"], "Position|First/last|Order"),
    "arrival": (["10:00", "09:00"], "Surgeon arrival|Surgeon available from|Arrivée du chirurgien"),
    "assistants": (
        ["Surgeon C", "Surgeon D"],
        "Assistant|Assistants|Assistant surgeon|First assistant|1st assist|Surgeon 2|Second surgeon|Co-surgeon|"
        "Aide opératoire|Chirurgien 2|Assistenz|1. Assistent|2. Operateur|Zweitoperateur|Tweede operateur|Ayudante|"
        "Primer ayudante|Segundo cirujano|Auxiliar|Cirurgião auxiliar|Aiuto|Secondo operatore",
    ),
    "equipment": (
        ["C-arm", "Laser"],
        "Equipment|Equipment needed|Special equipment|Resources|Needs|Devices|Équipement|Matériel|Matériel spécifique|"
        "Geräte|Gerät|Ausstattung|Apparatuur|Benodigde apparatuur|Equipamiento|Equipo|Equipos|Equipamento|"
        "Attrezzatura|Apparecchiature",
    ),
    "anaesthetist": (
        ["Dr X", "Dr Y"],
        "Anaesthetist|Anesthesiologist|Anesthesia provider|Anaesthesia team|Consultant anaesthetist|Anesthésiste|"
        "Médecin anesthésiste|Anästhesist|Narkosearzt|Anesthesist|Anesthesioloog|Anestesista|Anestesiólogo",
    ),
    "recovery": (
        ["60", "45"],
        "Recovery|Recovery time (min)|PACU minutes|Expected recovery time|PACU LOS|Durée SSPI|Temps de réveil|"
        "Aufwachzeit|Aufwachraum (min)|AWR Dauer|Verkoevertijd|Duur verkoever|Tiempo de recuperación|Minutos URPA|"
        "Tempo de recuperação|Tempo de recobro|Tempo di risveglio",
    ),
    "latest": (
        ["10:00", "11:30"],
        "Latest start|Start by|No later than|latest_start_time|Début au plus tard|Heure limite|Spätester Beginn|"
        "Spätestens|Uiterste starttijd|Uiterlijk|Inicio más tardío|Hora límite|Início mais tarde|Inizio entro|"
        "Al più tardi",
    ),
    "prep": (
        ["20", "15"],
        "Prep|Setup time|Set-up (min)|Preparation|Induction time|Temps d'installation|Vorbereitungszeit|Einleitung|"
        "Voorbereidingstijd|Tiempo de preparación|Tempo de preparo|Tempo di preparazione",
    ),
    "wrap_up": (["10", "15"], "Wrap-up|Emergence time|Ausleitung|Ausleitungszeit|Uitleiding|Tiempo de educción"),
    "rooms_at_once": (["2", "1"], "Rooms at once|rooms_at_once|Parallel rooms"),
}


def mapped(**columns):
    return mapped_of(columns)


def mapped_of(columns):
    headers = list(columns)
    table = Table(headers, 1, {}, [Row(2, list(row)) for row in zip(*columns.values(), strict=True)])
    map_columns(table, {})
    return {field: headers[at] for field, at in table.columns.items()}


@pytest.mark.parametrize("field", HEADERS)
def test_usual_headers_are_recognised_in_any_case(field):
    values, headers = HEADERS[field]
    spellings = [spelling for header in headers.split("|") for spelling in (header, header.upper(), header.lower())]
    assert [header for header in spellings if mapped_of({header: values}) != {field: header}] == []


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        (
            "Deadline|Due date|Date listed|Listing date|Date added to waiting list|Date of birth|Referral date|"
            "Booking date|Admission date|Target date|Date limite|Date d'inscription|Geburtsdatum|Anmeldedatum|"
            "Aufnahmedatum|Geboortedatum|Datum aanmelding|Fecha de inclusión|Fecha límite|Fecha de entrada|"
            "Data de inscrição|Data limite|Data di nascita|Data inserimento in lista|Latest date|Earliest date",
            ["2027-01-12", "2027-02-20"],
        ),
        (
            "Waiting time|Length of stay|LOS (days)|Recovery days|Wartezeit|Verweildauer|Ligduur|"
            "Durée de séjour|Tiempo de espera|Age|Weight (kg)|Patient weight|Delay (min)|Overtime|Days waiting|"
            "Duration SD|Blood loss (ml)|Phone number|Bed number|Number of nurses|Surgeon experience",
            ["70", "45"],
        ),
        (
            "Nursing team|Anaesthetic assistant|Patient name|Name|Surgeon notes|Referring doctor|Scrub nurse",
            ["A B", "C D"],
        ),
        ("OK|Eligible|Ready|Clean|CV|Surgeon confirmed", ["Yes", "No"]),
        ("Position|Patient position|Last name|First name|Location|Left or right", ["Supine", "Prone"]),
    ],
)
def test_columns_about_something_else_are_left_alone(headers, values):
    assert {header: found for header in headers.split("|") if (found := mapped_of({header: values}))} == {}


@pytest.mark.parametrize(
    ("better", "worse"),
    [
        ("Planned duration", "Duration"),
        ("Duration", "Actual duration"),
        ("Booked minutes", "Actual duration (min)"),
        ("Soll-Dauer", "Ist-Dauer"),
        ("Durée prévue", "Durée réelle"),
        ("Duración prevista", "Duración real"),
        ("Surgery duration", "Anaesthesia duration"),
        ("Duration", "Booking"),
        ("duration_mean", "duration_std"),
        ("Duration", "Estimated travel time"),
    ],
)
def test_a_planned_duration_wins_wherever_it_stands(better, worse):
    assert (
        mapped_of({worse: ["95"], better: ["90"]}) == mapped_of({better: ["90"], worse: ["95"]}) == {"duration": better}
    )


def test_a_case_number_wins_over_a_patient_number_and_a_name_over_a_code():
    columns = {"Patient ID": ["7", "8"], "Procedure code": ["A1", "B2"], "Case ID": ["1", "2"], "Procedure": ["X", "Y"]}
    assert mapped_of(columns) == {"id": "Case ID", "procedure": "Procedure"}


def test_a_patients_weight_is_no_cost(convert):
    assert "may be patients' weights" in convert("Minutes,Weight\n60,82\n30,67\n").said
    assert mapped(Weight=["82", "67"], Height=["180", "165"]) == {}


def test_the_start_and_the_end_are_of_one_kind(convert):
    run = convert("Case,Scheduled start,Wheels in,Wheels out\nA,08:00,08:20,09:00\n")
    assert run.each("duration") == [40]


def test_the_user_can_choose_and_unchoose_columns(convert):
    text = "Case,Planned duration,Actual duration,Weight\nA,60,75,3\n"
    run = convert(text, "--column", "duration=actual duration", "--column", "weight=0")
    assert (run.each("duration"), run.each("weight")) == ([75], [1])
    assert run.each("extra") == [(("Planned duration", "60"), ("Weight", "3"))]
    assert convert(text, "--column", "duration=Length").refuses("no column 'Length'", "2 'Planned duration'")
    assert convert(text, "--column", "colour=1").refuses("'colour' is not a field")


def test_a_header_in_another_language_is_not_a_case(convert):
    text = "手术单\n编号,医生,时长\n1,甲,90\n2,乙,45\n"
    assert convert(text).refuses("No duration column", "3 '时长'", "--column")
    assert convert(text, "--column", "duration=时长").each("duration") == [90, 45]
    assert convert(text, "--column", "duration=3").each("duration") == [90, 45]
