"""Made-up lists in the shapes of hospitals' exports. Each has its right reading."""

# ruff: noqa: E501  (a row of a list is never broken)

from datetime import date, datetime, time, timedelta

import pytest

TEXTS = {
    "english_case_log": (
        "LOG_ID,SURGERY_DATE,OR_ROOM,PRIMARY_PHYSICIAN_NM,PRIMARY_PROCEDURE_NM,SCHED_START_TIME,TOTAL_TIME_NEEDED,"
        "IN_OR_DTTM,OUT_OR_DTTM,WEIGHT,HEIGHT\n"
        '0071,1/13/2027 12:00:00 AM,MAIN 02,"ORTHO, A",Knee,7:30 AM,150,1/13/27 7:41,1/13/27 10:02,2821.9,5\' 9\n'
        '0072,1/13/2027 12:00:00 AM,MAIN 10,"ENT, B",Tonsils,1:15 PM,45,1/13/27 13:20,1/13/27 14:11,2400,5\' 4\n',
        {"id": ["0071", "0072"], "duration": [150, 45], "weight": [1, 1], "surgeon": ["ORTHO, A", "ENT, B"],
         "booked_start": [450, 795], "procedure": ["Knee", "Tonsils"]},
    ),
    "english_stamps_only": (
        "LOG_ID,MRN,IN_OR_DTTM,OUT_OR_DTTM,AN_START_DATETIME,AN_STOP_DATETIME\n"
        "a1,77,1/13/27 7:40,1/13/27 10:00,1/13/27 7:35,1/13/27 10:15\n"
        "a2,78,1/13/27 23:20,1/14/27 0:10,1/13/27 23:10,1/14/27 0:20\n",
        {"id": ["a1", "a2"], "duration": [140, 50]},
    ),
    "english_waiting_list": (
        "Hospital No,Date Added,Breach Date,TCI Date,Consultant,Intended Procedure,Est. Op Time (mins),Priority\n"
        "H001,03/06/2026,01/02/2027,13/01/2027,Mr A,Hernia,60,P3\nH002,14/08/2026,20/02/2027,13/01/2027,MR  A,Lap chole,90,P2\n",
        {"id": ["H001", "H002"], "duration": [60, 90], "weight": [1, 1], "surgeon": ["Mr A"] * 2, "date": "2027-01-13"},
    ),
    "english_research_table": (
        "op_id,subject_id,age,weight,department,orin_time,orout_time,opstart_time,opend_time\n"
        "41,9,60,71,GS,480,600,500,590\n42,8,45,88,OS,615,700,630,690\n",
        {"id": ["41", "42"], "duration": [120, 85], "weight": [1, 1]},
    ),
    "english_due_dates": (
        "surgery_id|duration_mean|duration_std|release_date|due_date|surgeon_id|urgency_weight\n"
        "1|92.4|20|2026-12-01|2027-02-01|3|2.5\n2|45.5|9|2026-12-09|2027-03-01|4|1\n",
        {"id": ["1", "2"], "duration": [92, 46], "weight": [2.5, 1], "surgeon": ["3", "4"], "date": None},
    ),
    "english_setup_and_cleanup": (
        "Case #,Room,Setup Mins,Case Mins,Cleanup Mins,Surgeon 1,Surgeon 2\n7,OR1,15,80,20,A,B\n8,OR2,10,35,10,C,\nTotal Cases: 2\n",
        {"duration": [95, 45], "prep": [15, 10], "turnover": [20, 10], "surgeon": ["A", "C"], "assistants": [("B",), ()]},
    ),
    "english_typed_by_hand": (
        "Tomorrow's list\n\nPt\tOp\tSurgeon\tHow long\nAB\tHip\tA\t2 hrs\nCD\tKnee\tB\t1 hr 15 mins\nEF\tScope\tB\t45m\n",
        {"duration": [120, 75, 45], "procedure": ["Hip", "Knee", "Scope"]},
    ),
    "english_predicted": (
        "CaseID,ActualDurationMinutes,PredictedDurationMinutes,PredictionError,ServiceLine,ORSuite\nc1,101,95.6,5.4,Uro,3\nc2,NULL,40.2,NULL,Gyn,4\n",
        {"duration": [96, 40], "specialty": ["Uro", "Gyn"], "booked_room": ["3", "4"]},
    ),
    "english_iso_stamps": (
        "id;theatre;plannedStart;plannedEnd;actualStart;actualEnd\n"
        "1;T1;2027-01-12T08:00:00+01:00;2027-01-12T09:30:00+01:00;2027-01-12T08:10:00+01:00;2027-01-12T10:30:00+01:00\n"
        "2;T1;2027-01-12T09:45:00+01:00;2027-01-12T10:15:00+01:00;;\n",
        {"duration": [90, 30], "booked_start": [480, 585], "date": "2027-01-12"},
    ),
    "english_military_times": (
        "Case,Date,Into Theatre,Out of Theatre\nA,12-Jan-27,830,1005\nB,12-Jan-27,1015,1100\n",
        {"duration": [95, 45], "date": "2027-01-12"},
    ),
    "french_programme": (
        "CH de la Vallée;;;;;\r\nProgramme opératoire du 12/01/2027;;;;;\r\n\r\n"
        "N° interv.;Libellé de l'acte;Opérateur;Salle d'op.;Durée prév.;Durée réelle;Date limite\r\n"
        "0012;Cœlioscopie;Dr É;Salle 1;01h30;01h42;01/03/2027\r\n0013;Hernie;DR É;Salle 2;0h45;;15/02/2027\r\n"
        "Nombre d'interventions : 2;;;;;\r\n".encode("cp1252"),
        {"id": ["0012", "0013"], "duration": [90, 45], "surgeon": ["Dr É"] * 2, "procedure": ["Cœlioscopie", "Hernie"]},
    ),
    "french_room_times": (
        "NDA;Date d'intervention;Heure d'entrée en salle;Heure d'incision;Heure de sortie de salle;Heure de sortie SSPI;Poids;Âge\n"
        "1;13/01/2027;08:00;08:30;09:40;11:00;72;50\n2;13/01/2027;10:00;10:20;10:50;12:00;64;38\n",
        {"duration": [100, 50], "weight": [1, 1]},
    ),
    "french_occupation": (
        "Dossier;Intervention;TROS (min);Temps de nettoyage\nD1;PTH;110;20\nD2;PTG;95;25\nTotal général;;205;45\n",
        {"duration": [110, 95], "turnover": [20, 25]},
    ),
    "german_plan": (
        "OP-Plan für Dienstag, 12.01.2027\n\nFallnr.;OP-Datum;OP-Saal;Maßnahme;1. Operateur;2. Operateur;Plandauer;Ist-Dauer;Dringl.\n"
        "004711;12.01.27;Saal 1;Hüft-TEP;Dr. Ä;Dr. B;120;131;N3\n004712;12.01.27;Saal 2;Appendektomie;Dr. Ö;;45;39;N1\n"
        "Summe;;;;;;165;170;\n".encode("cp1252"),
        {"id": ["004711", "004712"], "duration": [120, 45], "surgeon": ["Dr. Ä", "Dr. Ö"],
         "procedure": ["Hüft-TEP", "Appendektomie"], "date": "2027-01-12"},
    ),
    "german_hours": (
        "OP-Nr\tEingriff\tOP-Dauer [Std.]\tWechselzeit [Min.]\tGewichtung\n1\tStruma\t1,75\t20\t1,5\n2\tPort\t0,5\t15\t1\n".encode("utf-16"),
        {"duration": [105, 30], "turnover": [20, 15], "weight": [1.5, 1]},
    ),
    "german_cut_and_suture": (
        "Fall-ID;Aufnahmedatum;OP-Tag;Schnittzeit;Nahtzeit\n1;10.01.2027;12.01.2027;08:15;09:05\n2;11.01.2027;12.01.2027;09:50;12:00\n",
        {"duration": [50, 130], "date": "2027-01-12"},
    ),
    "dutch_programme": (
        "Operatienummer;Operatiedatum;OK-kamer;Hoofdverrichting;Hoofdoperateur;Geplande OK-tijd;Gerealiseerde OK-tijd;Streefdatum\n"
        "31;13-1-2027;OK 03;Liesbreuk;Arts A;60;72;1-3-2027\n32;13-1-2027;OK 04;Knie;Arts B;100;NULL;8-3-2027\n",
        {"id": ["31", "32"], "duration": [60, 100], "surgeon": ["Arts A", "Arts B"], "booked_room": ["OK 03", "OK 04"]},
    ),
    "dutch_times": (
        "Patiëntnr;Ingreep;Begintijd;Eindtijd;Wisseltijd\n001;Staar;8.00;8.25;10\n002;Heup;8.35;10.30;20\n".encode("cp850"),
        {"id": ["001", "002"], "duration": [25, 115], "turnover": [10, 20]},
    ),
    "spanish_report": (
        "PARTE DE QUIRÓFANO\nNº Historia;F. Inclusión;F. Intervención;Quirófano;Procedimiento;Cirujano/a;T. previsto;T. real;Prioridad\n"
        "0451;02/09/2026;13/01/2027;Q1;Catarata;Dra. Ñ;30;28;Preferente\n0452;20/10/2026;13/01/2027;Q2;Prótesis;Dr. B;120;150;Normal\n"
        "Total pacientes: 2\n".encode("latin-1"),
        {"id": ["0451", "0452"], "duration": [30, 120], "surgeon": ["Dra. Ñ", "Dr. B"], "date": "2027-01-13"},
    ),
    "spanish_times": (
        "Episodio,Fecha garantía,Pabellón,Hora ingreso pabellón,Hora salida pabellón\n1,01/03/2027,P1,08:00,09:10\n2,15/03/2027,P1,09:30,11:00\n",
        {"duration": [70, 90], "date": None},
    ),
    "spanish_seconds": (
        "id_cirugia;tiempo_quirurgico_seg;días_en_espera\n1;5.400;120\n2;2.730;44\n", {"duration": [90, 46]},
    ),
    "portuguese_map": (
        "Mapa cirúrgico - 13/01/2027\nAviso;Sala;Hora;Cirurgia proposta;Cirurgião;Anestesista;Tempo previsto;Caráter\n"
        "901;SO 1;07:30;Colecistectomia;Dr. João A;Dr. X;02:00;Eletiva\n902;SO 2;09:00;Cesárea;Dra. B;Dr. Y;01:15;Urgência\n".encode("cp1252"),
        {"id": ["901", "902"], "duration": [120, 75], "booked_start": [450, 540], "surgeon": ["Dr. João A", "Dra. B"]},
    ),
    "portuguese_database": (
        "CD_AVISO_CIRURGIA,DT_AVISO,DT_CIRURGIA,DS_CIRURGIA,NM_CIRURGIAO,QT_MIN_PREVISTO,QT_MIN_REAL\n"
        "5,2026-11-02,2027-01-12,Hérnia,A,70,81\n6,2026-12-04,2027-01-12,Varizes,B,100,92\n",
        {"id": ["5", "6"], "duration": [70, 100], "procedure": ["Hérnia", "Varizes"], "surgeon": ["A", "B"]},
    ),
    "italian_register": (
        "N. nosologico;Data intervento;Sala operatoria;Descrizione intervento;Primo operatore;Secondo operatore;"
        "Ingresso sala;Uscita sala;Classe di priorità\n"
        "2027001;13/01/2027;S1;Ernia;Dott. A;Dott. C;08.00;09.15;B\n2027002;13/01/2027;S1;Tiroide;Dott. B;Dott. C;09.30;12.00;A\n",
        {"id": ["2027001", "2027002"], "duration": [75, 150], "surgeon": ["Dott. A", "Dott. B"], "weight": [1, 1]},
    ),
    "italian_list": (
        "Paziente;Data inserimento in lista;Intervento;Tempo stimato (ore);Peso (kg)\nP1;02/10/2026;Cataratta;0,5;70\n"
        "P2;15/11/2026;Anca;2,25;82\nTotale ore;;;2,75;\n".encode("utf-8-sig"),
        {"duration": [30, 135], "weight": [1, 1], "date": None},
    ),
    "other_script_values": (
        "ID,Procedure,Surgeon,Duration\n1,胆嚢摘出術,外科医甲,90\n2,白内障手術,外科医乙,30\n".encode("shift-jis"),
        {"procedure": ["胆嚢摘出術", "白内障手術"]},
    ),
    "markdown_table": (
        "| Case | Procedure | Est. duration |\n|---|---|--:|\n| 1 | Hip | 90 |\n| 2 | Knee | 75 |\n", {"duration": [90, 75]},
    ),
    "points_under_a_clock_header": ("Case,Duration (hh:mm)\nA,1.30\nB,0.45\nC,75\n", {"duration": [90, 45, 75]}),
    "digits_under_a_clock_header": ("Case,Duration (HHMM)\nA,0130\nB,0045\nC,200\n", {"duration": [90, 45, 120]}),
    "time_cells_saved_as_text": ("Case,Duration\nA,1:30:00 AM\nB,12:45:00 AM\n", {"duration": [90, 45]}),
    "unit_column": ("Case,Duration,Unit\n1,2,hours\n2,30,min\n3,45,\n", {"duration": [120, 30, 45]}),
    "unit_that_is_a_ward": ("Case,Duration,Unit\n1,20,Day surgery\n2,30,H\n", {"duration": [20, 30]}),
    "three_point_estimate": ("Case,Min Duration,Mean Duration,Max Duration\n1,40,60,99\n2,20,30,90\n", {"duration": [60, 30]}),
    "textbook_letters": ("Job,p,w,d\n1,60,2,100\n2,30,1,90\n", {"duration": [60, 30], "weight": [2, 1]}),
    "statistics_package_stamps": (
        "Case,Date,Minutes\nA,12JAN2027:08:00:00,60\nB,12JAN2027:10:00:00,30\n", {"date": "2027-01-12"},
    ),
    "statistics_below": ("Case,Minutes\nA,60\nB,30\nAverage,45\nMin,30\nMax,60\n", {"id": ["A", "B"]}),
    "german_figures_below": ("Fall;Eingriff;Dauer\nA;x;60\nB;y;30\nGesamtdauer:;;90\nAnzahl;;2\n", {"id": ["A", "B"]}),
    "dutch_figures_below": ("Nr;Ingreep;Duur\n1;x;60\n2;y;30\n;Totale duur;90\n;Gemiddeld;45\n", {"id": ["1", "2"]}),
    "a_patient_called_max": ("Patient,Minutes\nAB,60\nMax,30\nTotal,90\n", {"duration": [60, 30]}),
    "data_frame_dump": (
        ",case_id,surgeon,booked_dur,actual_dur,wheels_in\n0,10001.0,nan,90.0,132.0,2027-01-12 07:05:00\n1,10002.0,B,60.0,,\n",
        {"duration": [90, 60], "date": "2027-01-12"},
    ),
}  # fmt: skip

SHEETS = {
    "time_cells": (
        [[], [None, "Theatre list"], [], [None, "Case", "Date", "Start", "Duration", "Surgeon"],
         [None, 1, date(2027, 1, 12), time(8), time(1, 30), "A"], [None, 2, date(2027, 1, 12), time(9, 45), time(0, 50), "B"],
         [None, "Total", None, None, timedelta(minutes=140)]],
        {"id": ["1", "2"], "duration": [90, 50], "booked_start": [480, 585], "date": "2027-01-12"},
    ),
    "time_cells_under_hours": (
        [["Nr", "Eingriff", "Dauer (h)"], [1, "Knie", timedelta(minutes=75)], [2, "Leber", timedelta(hours=7)]],
        {"duration": [75, 420]},
    ),
    "stamp_cells": (
        [["Caso", "Inicio programado", "Fin programado", "Días de espera"],
         ["a", datetime(2027, 1, 12, 8), datetime(2027, 1, 12, 9, 20), 95],
         ["b", datetime(2027, 1, 12, 9, 30), datetime(2027, 1, 12, 10), 41]],
        {"duration": [80, 30]},
    ),
    "header_with_line_breaks": (
        [["Case\nnumber", "Planned\nduration\n(minutes)", "Actual\nduration\n(minutes)", "Operating\nsurgeon"],
         ["007", 59.99999, 70, "A"], ["008", "45 ", None, "a "]],
        {"id": ["007", "008"], "duration": [60, 45], "surgeon": ["A", "A"]},
    ),
    "room_and_date_written_once": (
        [["Date", "Theatre", "Case", "Minutes"], [date(2027, 1, 12), "T1", "a", 60], [None, None, "b", 30],
         [None, "T2", "c", 45]],
        {"duration": [60, 30, 45], "date": "2027-01-12"},
    ),
}  # fmt: skip


def _reading(run, fields):
    assert run.status == 0, run.said
    return {field: run.day.date if field == "date" else run.each(field) for field in fields}


@pytest.mark.parametrize("name", TEXTS)
def test_text_export(convert, name):
    content, want = TEXTS[name]
    assert _reading(convert(content), want) == want


@pytest.mark.parametrize("name", SHEETS)
def test_spreadsheet_export(convert, workbook, name):
    rows, want = SHEETS[name]
    assert _reading(convert(workbook(List=rows)), want) == want
