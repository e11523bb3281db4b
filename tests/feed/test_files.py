"""HL7 as a file, through the one reader."""

import json

import pytest

from orsched import InputError, read_list
from orsched.application.loading import CaseFile
from orsched.cli import main
from orsched.intake.choices import Choices, UnsettledError
from orsched.intake.details import Details, details_of
from orsched.intake.grids.files import open_file
from orsched.intake.past import read_past
from orsched.model.hl7_mapping import Hl7Mapping
from orsched.model.setup import Setup
from tests.feed.mllp import DATE, siu


def loaded(content, setup=None, date=DATE, **choices):
    file = CaseFile.open(content, setup=setup, choices=Choices(**choices))
    return file.load(date).work.cases, " ".join(note.text for note in file.source.notes())


def only(content, setup=None):
    (case,), _ = loaded(content, setup)
    return case


def test_each_case_is_as_its_latest_message_leaves_it():
    first = siu("A")
    messages = [first, siu("B"), siu("C"), siu("D"), siu("A", "S14", start=None, minutes=90, room=None), first]
    messages += [siu("B", "S14", status="Cancelled"), siu("C", "S13", date="2127-02-19")]
    messages += [siu("D", "S15", sent="201901010000"), siu("E").replace(b"SIU^S12", b"ADT^A01")]
    cases, notes = loaded(b"".join(messages))
    assert [(case.id, case.duration, case.booked_room, case.booked_start) for case in cases] == [
        ("A", 90, "OR 1", 480),
        ("D", 60, "OR 1", 480),
    ]
    assert all(word in notes for word in ("case B was cancelled", "repeated", "overtaken", "ADT^A01"))


@pytest.mark.parametrize(
    "dress",
    [
        lambda data: data.replace(b"\r", b"\n"),
        lambda data: b"\xef\xbb\xbf\r\n" + data.replace(b"\r", b"\r\n"),
        lambda data: data.decode().encode("utf-16"),
        lambda data: b"\x0b" + data.replace(b"\rMSH", b"\r\x1c\r\x0bMSH") + b"\x1c\r",
        lambda data: b"FHS|^~\\&|X\rBHS|^~\\&|X\r" + data + b"BTS|2\rFTS|1\r",
        lambda data: data.replace(b"|", b"!").replace(b"^", b"$"),
    ],
)
def test_line_ends_frames_batches_and_delimiters_change_nothing(dress):
    plain = siu("A", surgeon="Noël") + siu("B")
    assert read_list(dress(plain)) == read_list(plain) and len(read_list(plain).cases) == 2
    assert open_file(dress(plain)).is_hl7 and not open_file(b"Case,Duration\nA,60\n").is_hl7


def test_character_sets_and_escapes():
    assert only(siu("A", surgeon="Łąka", charset="8859/2").decode().encode("iso8859-2")).surgeon == "Łąka"
    escaped = siu("A").replace(b"Hernia repair", rb"Hip \T\ knee\.br\\XC3A9\ L\R \F\ \E\ ")
    assert only(escaped).procedure == "Hip & knee é L\\R | \\"


def test_details_are_carried_along():
    case = only(siu("A") + b"AIP|2||9^Gamma^Doctor|2.10^Anesthesiologist\rAIP|3||8^Delta|^Scrub nurse\r")
    assert (case.id, case.surgeons) == ("A", ("Alpha",))
    assert details_of(case) == Details("Patient Omega", "RA", "Ward 4", "Doctor Gamma")


@pytest.mark.parametrize(
    ("given", "more", "minutes"),
    [
        (b"9600|S", b"", 160),
        (b"1.5|h^hours", b"", 90),
        (b"|", b"TQ1|1||||||212702180800|212702180845\r", 45),
        (b"60|s", b"TQ1|1||||||212702180800|212702180850\r", 50),
    ],
)
def test_durations(given, more, minutes):
    assert only(siu("A").replace(b"60|MIN", given) + more).duration == minutes


def test_offsets_go_into_the_hospitals_zone():
    case = only(siu("A", date="2127-02-19", start="02:30+0000"), Setup(time_zone="America/New_York"))
    assert case.booked_start == 21 * 60 + 30


def test_a_set_ups_answers_about_its_exports_do_not_touch_messages():
    setup = Setup(columns={"duration_unit": "hours", "clock": "12-hour", "surgeon": "0"})
    case = only(siu("A", start="01:00", minutes=6), setup)
    assert (case.duration, case.booked_start, case.surgeon) == (6, 60, "Alpha")


def test_the_set_up_maps_fields_and_roles():
    setup = Setup(hl7=Hl7Mapping({"room": "ZOR-2", "specialty": "ZOR-1"}, {"1.1": "assistant", "OP": "surgeon"}))
    assert Setup.from_dict(json.loads(json.dumps(setup.to_dict()))) == setup
    case = only(siu("A") + b"AIP|2||7^Beta|OP\rZOR|URO^Urology|Suite 9\r", setup)
    assert (case.booked_room, case.specialty, case.surgeons) == ("Suite 9", "Urology", ("Beta", "Alpha"))


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        ({"fields": {"room": "AIL3"}}, "room must be a path"),
        ({"fields": {"rom": "AIL-3"}}, "must be one of"),
        ({"fields": {"id": "PID-3"}}, "names the patient"),
        ({"events": {"In": "begin"}}, "start, end, ignore"),
        ({"role": {}}, "unknown field"),
        ([], "must be an object"),
    ],
)
def test_a_bad_mapping_is_named(mapping, words):
    with pytest.raises(InputError, match=f"hl7.*{words}"):
        Setup.from_dict({"format": 3, "hl7": mapping})


def test_a_message_that_cannot_be_used_stops_the_file_until_that_is_accepted():
    content = siu("A") + siu("B").replace(b"|60|MIN|", b"||60|MIN|")
    with pytest.raises(UnsettledError, match="Message 2 cannot be used"):
        loaded(content)
    cases, notes = loaded(content, odd_reading="accept")
    assert [case.id for case in cases] == ["A"] and "Message 2" in notes
    with pytest.raises(InputError, match="cut short"):
        open_file(b"BHS|^~\\&|X\r" + siu("A"))


def test_bookings_are_never_taken_for_a_history():
    with pytest.raises(InputError, match="is HL7"):
        read_past(open_file(siu("A")))


def test_import_merges_message_by_message(kept, tmp_path, capsys):
    def imported(content, *options):
        (tmp_path / "feed.hl7").write_bytes(content)
        return main(["import", str(tmp_path / "feed.hl7"), "--workspace", str(kept.path), *options])

    whole = siu("A", record="R7") + siu("B", room="OR 2", record="R7") + siu("C", start="10:00")
    assert imported(whole + siu("Z", date="2127-02-19"), "--turnover", "20", "--date", DATE) == 0
    assert kept.dates() == [DATE]
    assert (kept.get(DATE).cases, kept.get(DATE).setup.turnover) == (loaded(whole)[0], 20)
    later = siu("D", minutes=None) + siu("E", start="12:00")
    assert imported(later) == 2 and "Message 1 was refused" in capsys.readouterr().err
    assert list(kept.get(DATE).day.case_by_id) == ["A", "B", "C", "E"]
    log = kept.log()
    assert (imported(whole), imported(later), kept.log()) == (0, 2, log)
    capsys.readouterr()
    assert main(["refused", "--workspace", str(kept.path), "--json"]) == 0
    (refusal,) = json.loads(capsys.readouterr().out)
    assert "no duration" in refusal["reason"]
    assert main(["refused", "--workspace", str(kept.path), "--dismiss", str(refusal["id"])]) == 0
