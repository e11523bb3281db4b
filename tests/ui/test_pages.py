import ast

import pytest

from orsched.resources import APP_ROOT
from orsched.ui.shell import PAGES


@pytest.mark.parametrize("name", PAGES)
def test_a_page_first_opens_its_shell(name):
    """A deep link to a freshly started server runs the page's file alone."""
    _docstring, *body = ast.parse((APP_ROOT / "pages" / f"{name}.py").read_text("utf-8")).body
    first = next(line for line in body if not isinstance(line, ast.Import | ast.ImportFrom))
    assert "open_page()" in ast.unparse(first)
