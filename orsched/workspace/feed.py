"""What pages and commands need of the sources: when they were heard from, what they changed, and what was refused."""

from pathlib import Path

from orsched.intake.grids.files import read_bytes
from orsched.intake.hl7.replies import Verdict
from orsched.model import InputError
from orsched.workspace import log
from orsched.workspace.feed_exports import EXPORT
from orsched.workspace.feed_folder import take_file
from orsched.workspace.feed_messages import BOOKING, CANCELLATION, TRACKING, take_message
from orsched.workspace.feed_review import Refusal, Source, dismiss, refusal_count, refusals, require_refusal, sources
from orsched.workspace.log import Actor
from orsched.workspace.store import Workspace

__all__ = ["FEED_COMMANDS", "Refusal", "Source", "dismiss", "refusal_count", "refusals", "retry", "sources"]

FEED_COMMANDS = (BOOKING, CANCELLATION, TRACKING, EXPORT)  # of the log's entries that come from a source


def retry(workspace: Workspace, refusal_id: int, actor: Actor) -> str:
    """Take a refused message, or a refused file as it is now, and say what that did.

    If it is refused again it stays listed, and the new reason is raised as `InputError`.
    """
    log.require_planner(actor)
    refusal = require_refusal(workspace, refusal_id)
    if refusal.path:
        path = Path(refusal.path)
        content = read_bytes(path)
        verdict, text = take_file(workspace, path, content, path.stat().st_mtime, refusal.source, actor)
    elif refusal.raw:
        verdict, text = take_message(workspace, refusal.raw, refusal.source, actor)
    else:
        raise InputError(f"The message was not kept. {refusal.reason}")
    if verdict is not Verdict.ACCEPTED:
        raise InputError(text)
    return text
