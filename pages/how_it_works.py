"""How it works: the paper's algorithm, one step at a time."""

from orsched.ui.shell import open_page
from orsched.ui.teaching.page import kernels_ready, show_lesson

session = open_page()
if kernels_ready(session):
    show_lesson(session)
