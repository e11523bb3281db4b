"""The one place where a user's JSON is parsed."""

import json
import re

from orsched.model import InputError
from orsched.model.errors import shown
from orsched.model.limits import MAX_CASES

MAX_DEPTH = 100  # far more than any of our files, and far less than what printing or comparing a value can follow
MAX_HOLDERS, MAX_VALUES = 500_000, 2_000_000
_HALF = re.compile("[\ud800-\udfff]")


def parse_json(text: str | bytes) -> object:
    too_deep = InputError(f"The JSON cannot be read: it is nested more than {MAX_DEPTH} levels deep.")
    _require_few_values(text)
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"The JSON is damaged at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except UnicodeDecodeError:
        raise InputError("It is not text, so it cannot be read as JSON.") from None
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None
    except RecursionError:
        raise too_deep from None
    if _depth(data) > MAX_DEPTH:
        raise too_deep
    _require_whole_characters(data, "")
    return data


def _require_few_values(text: str | bytes) -> None:
    """Parsed, a value takes up to a hundred times its two or three bytes. So they are counted first."""
    objects, lists, commas = (text.count(sign) if isinstance(text, str) else text.count(ord(sign)) for sign in "{[,")
    if objects + lists > MAX_HOLDERS or commas > MAX_VALUES:
        raise InputError(
            f"The JSON is too large to be a day, a set-up or saved work: the limit is {MAX_VALUES:,} values in "
            f"{MAX_HOLDERS:,} objects and lists, and a day may have {MAX_CASES:,} cases."
        )


def _require_whole_characters(value: object, place: str) -> None:
    """JSON can hold half of a UTF-16 pair, which no file or database can store."""
    if isinstance(value, str) and not value.isascii() and _HALF.search(value):
        raise InputError(f"The JSON holds a broken character{place and ' at'}{place}: {shown(value)}.")
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
            _require_whole_characters(key, place)
            if isinstance(part, dict | list) or (isinstance(part, str) and not part.isascii()):
                _require_whole_characters(part, f"{place}{place and ','} {str(key)[:40]}")


def _depth(data: object) -> int:
    depth, level = 0, [data]
    while holders := [item for item in level if isinstance(item, dict | list)]:
        level = [part for holder in holders for part in (holder.values() if isinstance(holder, dict) else holder)]
        depth += 1
    return depth
