"""The one place where a user's JSON is parsed."""

import json

from orsched.model import InputError

MAX_DEPTH = 100  # far more than any of our files, and far less than what printing or comparing a value can follow


def parse_json(text: str | bytes) -> object:
    too_deep = InputError(f"The JSON cannot be read: it is nested more than {MAX_DEPTH} levels deep.")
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
    return data


def _depth(data: object) -> int:
    depth, level = 0, [data]
    while holders := [item for item in level if isinstance(item, dict | list)]:
        level = [part for holder in holders for part in (holder.values() if isinstance(holder, dict) else holder)]
        depth += 1
    return depth
