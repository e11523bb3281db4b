"""Bytes to text. A mark or valid UTF-8 settles the encoding; a code page has to be judged from the letters."""

import codecs
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from itertools import pairwise

from orsched.intake.choices import Note, UnsettledError, shorten
from orsched.model import InputError

# In the order that ties go.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "Western European, DOS",
    "mac-roman": "Western European, Mac",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "euc-jp": "Japanese, Unix",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
}
ENCODINGS = {"utf-8": "Unicode", "utf-16": "Unicode, two bytes"} | CODE_PAGES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("àâçéèêëîïôùûüœ", "äöüßé", "áéíóúñü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
# The everyday characters of an East Asian page: a narrower codec, and ranges of its two-byte codes.
_EVERYDAY = {
    "cp949": ("euc-kr", (0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
    "gb18030": ("gb2312", (0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)),
    "cp950": ("big5", (0xA140, 0xA2FE), (0xA440, 0xC67E)),
    "cp932": ("shift-jis", (0x8140, 0x8396), (0x889F, 0x9872)),
    "euc-jp": ("euc-jp", (0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3)),
}
# The commonest letters of each other script, which make up three quarters of ordinary text.
_COMMONEST = {
    "cp1251": "оеаинтсрвлкмпія",
    "cp1253": "αάοόιίεέτσςνηήρπκμλ",
    "cp1255": "יוהלארתבמשנםן",
    "cp1256": "اليمونرتبةعدحس",
    "cp874": "านรอกเงมยลวัี่้ิดตสทพ",
}
# Chinese bytes also read as Korean, but as rare syllables.
_COMMON_HANGUL = (
    "가강개경고골과관교구기김내뇌대도동민박배백복부비사상서선성소수술시식신실"
    "안암염영오외우원위유의이인일자장재적전절정제조종주준지진최치하한형호환"
)
_SIGNS = "°ºª–—‘’“”«»…€£·×±µ§½\xa0"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\xff]*")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[Note]]:
    text, notes = (_as_told(data, encoding), []) if encoding else _detected(data)
    text = text.rstrip("\x00\x1a")
    if len(_CONTROL.findall(text[:10_000])) > 2 + len(text[:10_000]) // 50:
        raise InputError("The file is neither text nor a workbook. Save the list as CSV or XLSX.")
    return text.replace("\ufeff", ""), notes


def whole_characters(text: str) -> str:
    """With a replacement mark for each half of a UTF-16 pair, which no file or database can store."""
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _as_told(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let half a character through
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise UnsettledError(f"Line {line} of the file is not valid {encoding} text.", "encoding", ENCODINGS) from None
    except (LookupError, ValueError):
        raise UnsettledError(f"'{encoding}' is not a known text encoding.", "encoding", ENCODINGS) from None
    return text


def _detected(data: bytes) -> tuple[str, list[Note]]:
    if wide := next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data):
        return _as_told(data, wide), []
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return _repaired(data.decode("iso2022-jp" if b"\x1b$B" in data and data.isascii() else "utf-8")), []
    sample = b" ".join(list(dict.fromkeys(_FOREIGN_WORD.findall(data[: 2**22])))[:500])
    if _mostly_utf8(sample):
        text = re.sub("[\udc80-\udcff]+", _as_cp1252, data.decode(errors="surrogateescape"))
        return text, [Note("The file mixes UTF-8 with another encoding, which was read as cp1252.", "encoding")]
    page = _code_page(data, sample)
    example = shorten(sample.decode(page, "ignore"), 30)
    return data.decode(page), [Note(f"The text was read as {page} ({CODE_PAGES[page]}): '{example}'.", "encoding")]


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _repaired(text: str) -> str:
    """Undo UTF-8 that a program opened as cp1252 and saved again, as in 'DurÃ©e'."""
    if "Ã" in text or text.startswith("ï»¿"):
        with suppress(UnicodeError):
            return text.encode("cp1252").decode()
    return text


def _mostly_utf8(sample: bytes) -> bool:
    words = [word.decode(errors="replace") for word in sample.split()]
    return sum("\ufffd" not in word for word in words) >= max(2, len(words) / 2)


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _code_page(data: bytes, sample: bytes) -> str:
    """charset-normalizer needs running text, and a short list has only a few names. So it decides what they cannot."""
    scores = {page: _plausibility(sample.decode(page, "replace"), page) for page in CODE_PAGES}
    for page in sorted(scores, key=lambda page: -scores[page]):
        if scores[page] >= 0.6 and _is_valid(data, page):
            return page
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=[codecs.lookup(page).name for page in CODE_PAGES]).best()
    for page in CODE_PAGES if match else ():
        if match and codecs.lookup(page) == codecs.lookup(match.encoding) and _is_valid(data, page):
            return page
    if len(_CONTROL.findall(data[:2000].decode("latin-1"))) > 2:
        raise InputError("The file is neither text nor a workbook. Save the list as CSV or XLSX.")
    raise UnsettledError("The file's text encoding cannot be told from its letters.", "encoding", ENCODINGS)


def _is_valid(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _plausibility(text: str, page: str) -> float:
    """From 0 to 1: how much the words read like a language that the page is used for."""
    words = text.split(" ")
    letters = Counter(letter for letter in text if not letter.isascii())
    if not letters:
        return 1
    if page in _ALPHABETS:
        return _as_latin(words, letters, _ALPHABETS[page])
    glued = sum(bool(re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word)) for word in words) / len(words)
    if page in _EVERYDAY:
        everyday = sum(times for letter, times in letters.items() if _is_everyday(letter, *_EVERYDAY[page]))
        rare_hangul = page == "cp949" and sum(letters[letter] for letter in _COMMON_HANGUL) < letters.total() / 4
        return 0.97 * everyday / letters.total() - 0.5 * glued - 0.05 * rare_hangul
    commonest = sum(times for letter, times in letters.items() if letter.lower() in _COMMONEST[page])
    sound = sum(map(_is_word, words)) / len(words)
    whole_words = bool(re.search(r"[^\x00-\x7f]{3}", text))  # lone letters are accents of a Latin page
    return min(0.98, 0.2 + commonest / letters.total()) * sound * whole_words - glued


def _as_latin(words: list[str], letters: Counter[str], alphabets: tuple[str, ...]) -> float:
    """Best if one language has all the letters; names from several languages count nearly as much."""

    def share(alphabet: str) -> float:
        return sum(n for letter, n in letters.items() if letter.lower() in alphabet + _SIGNS) / letters.total()

    sound = sum(_is_word(word) and not re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{2,}$", word) for word in words)
    return (0.2 * max(map(share, alphabets)) + 0.8 * share("".join(alphabets))) * sound / len(words)


def _is_word(word: str) -> bool:
    """Letters in a usual mix of cases, with signs only at the ends."""
    core = re.sub(r"[’–—\xa0_|@\[\]]", " ", word).strip(_SIGNS + " ")
    if not all(letter.isascii() or unicodedata.category(letter)[0] in "LM" for letter in core):
        return False
    return not any(before.islower() and after.isupper() and not after.isascii() for before, after in pairwise(core))


def _is_everyday(letter: str, codec: str, *ranges: tuple[int, int]) -> bool:
    code = int.from_bytes(letter.encode(codec, "ignore"))
    return any(low <= code <= high for low, high in ranges)
