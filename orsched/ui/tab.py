"""What only one browser tab knows."""

from dataclasses import dataclass, field
from typing import Any

from orsched.planning.work import Work


@dataclass
class Tab:
    """Beside it, `st.session_state` holds nothing but the values of widgets."""

    window: tuple[int, int] = (1366, 768)
    time_zone: str | None = None  # the browser's
    seen: int = 0  # the version of the open day that its user knows of
    shown: int = 0  # the one that was last drawn, which is later if she was typing then
    own_versions: set[int] = field(default_factory=set)  # those that her own changes gave it since
    typing: bool = False
    begun: bool = False
    date_in_address: str | None = None
    next_page: str | None = None
    selected: str | None = None  # a case's id
    dialog: str | None = None
    dialog_error: str = ""
    emergency_by: str = ""
    files_taken: int = 0
    printout: dict[str, str] | None = None
    zoom: float = 1
    boards: dict[str, tuple[int, Work]] = field(default_factory=dict)  # what was drawn lately, by its stamp
    board_reply: object = None
    board_answer: object = None
    table_drafts: dict[str, Any] = field(default_factory=dict)
    unconfirmed_widgets: set[str] = field(default_factory=set)
