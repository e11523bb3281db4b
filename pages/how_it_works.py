"""How it works: the problem, the paper's algorithm one step at a time, and what the tuned method does differently."""

from orsched.ui.shell import open_page
from orsched.ui.teaching.page import show_lesson

show_lesson(open_page())
