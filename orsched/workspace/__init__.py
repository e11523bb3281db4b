"""Every date's work, the hospital's set-up and the log, in one SQLite file or in memory."""

from orsched.workspace.database import WORKSPACE_VARIABLE, WorkspaceError, own_workspace_path
from orsched.workspace.log import Actor
from orsched.workspace.store import UNDATED, Workspace

__all__ = ["UNDATED", "WORKSPACE_VARIABLE", "Actor", "Workspace", "WorkspaceError", "own_workspace_path"]
