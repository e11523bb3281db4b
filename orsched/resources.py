"""What this installation has: the dashboard's entry script, pages, theme and samples, and the machine's cores."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries them inside the package; a clone has them beside it.
APP_ROOT = _PACKAGE / "app" if (_PACKAGE / "app").is_dir() else _PACKAGE.parent
SAMPLE_DATA = APP_ROOT / "sample_data"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
