import io
import struct
import zipfile

import pytest

from orsched.intake.grids import sheet

# Words for specialties and operations, as short as those of a small list.
TEXTS = [
    ("cp1252", "Hernie étranglée|Prothèse|Œil"),
    ("cp1252", "Schilddrüse|Fuß"),
    ("cp1252", "Prótesis|Riñón"),
    ("cp1252", "Correção|Hérnia"),
    ("cp1252", "Øre|Knæ|Hüfte|Cráneo"),
    ("cp1252", "Hernia – left|Crohn’s"),
    ("cp1252", "Mise à plat"),
    ("cp850", "Schilddrüse|Gefäß|Prothèse"),
    ("mac-roman", "Schilddrüse|Gefäß|Prothèse"),
    ("cp1250", "Pęcherzyk żółciowy|Ścięgno"),
    ("cp1250", "Žlučník|Kýla tříselná"),
    ("cp1254", "Fıtık onarımı|Bağırsak"),
    ("cp1251", "Грыжа|Аппендэктомия|Катаракта"),
    ("cp1253", "Κήλη|Καταρράκτης|Χολοκυστεκτομή"),
    ("cp1255", "ניתוח בקע|קטרקט|כריתת תוספתן"),
    ("cp1256", "عملية الفتق|استئصال المرارة"),
    ("cp874", "ผ่าตัดไส้เลื่อน|ต้อกระจก|จิตเวช"),
    ("cp932", "白内障手術|ヘルニア|外科"),
    ("cp932", "整形外科|眼科"),
    ("euc-jp", "白内障手術|ヘルニア|外科"),
    ("gbk", "阑尾切除术|白内障|外科"),
    ("gbk", "外科甲|耳科乙"),
    ("big5", "闌尾切除術|白內障|外科"),
    ("big5", "外科甲|耳科乙"),
    ("cp949", "백내장 수술|정형외과|탈장"),
    ("utf-16", "白内障|Œil"),
    ("utf-16-be", "白内障|Œil"),
    ("utf-16-le", "白内障|Œil"),
    ("utf-32", "白内障|Œil"),
    ("iso2022-jp", "白内障手術|外科"),
]


def listed(names):
    return "Procedure,Minutes\r\n" + "".join(f"{name},60\r\n" for name in names)


@pytest.mark.parametrize(("encoding", "names"), TEXTS)
def test_encodings_are_told_apart(convert, encoding, names):
    run = convert(listed(names.split("|")).encode(encoding))
    assert run.each("procedure") == names.split("|")
    assert ("--encoding" in run.said) != encoding.startswith(("utf", "iso"))


def test_an_encoding_can_be_named(convert):
    content = listed(["Čep"]).encode("cp1250")
    assert convert(content, "--encoding", "cp1250").each("procedure") == ["Čep"]
    assert convert(content, "--encoding", "utf-8").refuses("Line 2", "not valid utf-8")
    assert convert(content, "--encoding", "rot13").refuses("not a known text encoding")


def test_damaged_utf8_is_repaired(convert):
    text = listed(["Prothèse", "Gefäß"])
    assert convert(text.encode() + b"Caf\xe9,60").each("procedure") == ["Prothèse", "Gefäß", "Café"]
    assert convert(text.encode("utf-8-sig").decode("cp1252")).each("procedure") == ["Prothèse", "Gefäß"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (b"Case,Minutes\n", "no cases"),
        (b"Case,Surgeon\nA,B\n", "No duration column"),
        (b"%PDF-1.7", "a PDF"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b'{"rooms": [', "JSON is damaged at line 1"),
        (b'```json\n{"rooms": []}\n```', "JSON is damaged at line 1"),
        (b'{"cost": 0, "schedule": []}', "a plan without its list"),
        (b'{"kind": "orsched set-up", "rooms": []}', "is a set-up"),
        (b"<html><p>Session expired", "no table"),
    ],
)
def test_a_file_that_is_no_list_is_refused_with_the_cause(convert, content, cause):
    assert convert(content).refuses(cause)


def test_a_missing_file(convert, tmp_path):
    assert convert(tmp_path / "absent.csv").refuses("Cannot read", "absent.csv")


def test_limits_on_size_rows_and_cases(convert):
    assert convert(b"x" * (sheet.MAX_BYTES + 1)).refuses("50 MB")
    assert convert("Minutes\n" + "60\n" * (sheet.MAX_ROWS + 101)).refuses("200,000 rows")
    assert convert("Minutes" + "," * 2000).refuses("1,000 columns")
    assert convert("Minutes\n" + "60\n" * 2001).refuses("the limit is 2,000")


def repacked(content, part, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return file.getvalue()


def test_a_workbook_is_measured_before_it_is_opened(convert, workbook, monkeypatch):
    rows = [["Minutes"], [60]]
    far = repacked(workbook(List=rows), "sheet1.xml", lambda xml: xml.replace(b'r="A2"', b'r="XFD150000"'))
    assert convert(far).refuses("limit")
    repeated = b'<table:table-row table:number-rows-repeated="900000">'
    long = repacked(workbook("ods", List=rows), "content.xml", lambda xml: xml.replace(b"<table:table-row>", repeated))
    assert convert(long).refuses("200,000 rows")
    monkeypatch.setattr("orsched.intake.grids.workbook.MAX_UNPACKED_BYTES", 2**20)
    assert convert(repacked(workbook(List=rows), "sheet1.xml", lambda xml: xml + b" " * 2**20)).refuses("unpacks")


def test_an_xls_cell_far_away_cannot_end_the_process(convert, workbook):
    book = workbook("xls", List=[["Minutes"], [0.123456789]])
    place = book.index(struct.pack("<d", 0.123456789)) - 6  # the cell's row and column come before its style and value
    assert convert(book[:place] + b"\xff" * 4 + book[place + 4 :]).refuses("damaged")


def test_the_empty_rows_that_end_an_ods_sheet_do_not_count(convert, workbook):
    padding = (
        b'<table:table-row table:number-rows-repeated="1048000">'
        b'<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table>'
    )
    book = repacked(
        workbook("ods", List=[["Minutes"], [60]]), "content.xml", lambda xml: xml.replace(b"</table:table>", padding)
    )
    assert convert(book).each("duration") == [60]
