import re
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]
TEXT = (ROOT / "docs" / "code-map.md").read_text("utf-8")


def test_the_map_names_each_module_once_and_no_other():
    named, folder = [], None
    for first, modules in re.findall(r"^\| (?:`(\S*/)` )?\| (`.*?`) \|", TEXT, re.MULTILINE):
        folder = first or folder
        named += [ROOT / folder / f"{name}.py" for name in re.findall(r"`(\w+)`", modules)]
    existing = [*ROOT.glob("*.py")]
    for top in ("orsched", "pages", "sample_data", "scripts", "benchmarks"):
        existing += [path for path in (ROOT / top).rglob("*.py") if path.name != "__init__.py"]
    assert set(named) == set(existing) and len(named) == len(existing)


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("orsched", cache_dir=None)
    TopologicalSorter({module: graph.find_modules_directly_imported_by(module) for module in graph.modules}).prepare()


def test_the_layers_are_those_that_are_enforced():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"]["contracts"]
    (layers,) = (contract["layers"] for contract in contracts if contract.get("containers") == ["orsched"])
    assert f"    {' > '.join(layers)}\n" in TEXT
