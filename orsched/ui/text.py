"""Users' text on a page. Labels, captions, help and messages all render Markdown, so they go through `plain`."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes emoji, icons, links and arrows of these even when they are escaped. An invisible joiner stops it.
_REWRITTEN = re.compile(r":(?=[\w+/-]+:|//)|www(?=\.)|@(?=[\w-]+\.)|[<>~-](?=[-=>](?:>?\s|>?$))", re.IGNORECASE)
_JOINER = "\u2060"


def plain(text: object) -> str:
    """Markdown that shows exactly this text, line breaks included."""
    lines = (_REWRITTEN.sub(rf"\g<0>{_JOINER}", line.strip()) for line in str(text).splitlines())
    return "  \n".join(_PUNCTUATION.sub(r"\\\g<0>", line) for line in lines)
