"""No folder imports from one above it, and the models have one door."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# From the bottom. Folders on one line do not import each other.
LAYERS = [
    "_support _demo",
    "_graph _driving",
    "_routing _result",
    "_models converters",
    "_assignment",
    "edits _compare",
    "_calibrate",
    "_report _optimize",
    "plots _screen",
    "_cli",
    "__init__ __main__",
]
HEIGHT = {folder: height for height, line in enumerate(LAYERS) for folder in line.split()}
DOOR = {"_models", "_models.MODELS", "_models.door", "_models.prepared", "_models.steering", "_models.totals"}
FILES = {path: path.relative_to(ROOT / "sumo_stochnode") for path in (ROOT / "sumo_stochnode").rglob("*.py")}
FILES |= {path: path.relative_to(ROOT) for path in (ROOT / "converters").rglob("*.py")}


def imports():
    """Each file, its folder, and each name that it imports from the package, at its top or later."""
    for path, inside in FILES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    package, _, name = (parent + alias.name).partition(".")
                    if package == "sumo_stochnode":
                        yield inside.as_posix(), inside.parts[0].removesuffix(".py"), name


def test_no_folder_imports_from_one_above_it():
    upward = [
        (file, name)
        for file, folder, name in imports()
        if (target := name.split(".")[0]) != folder and HEIGHT.get(target, len(LAYERS)) >= HEIGHT[folder]
    ]
    assert upward == []


def test_the_models_are_reached_through_their_door():
    bypasses = [
        (file, name)
        for file, folder, name in imports()
        if folder not in ("_models", "__init__")
        and name.startswith("_models")
        and ".".join(name.split(".")[:2]) not in DOOR
    ]
    assert bypasses == []


@pytest.mark.parametrize(("folder", "other"), [("slotted", "paper"), ("paper", "slotted")])
def test_the_models_do_not_import_each_other(folder, other):
    names = [name for file, _, name in imports() if file.startswith(f"_models/{folder}/")]
    assert names
    assert [name for name in names if name.startswith(f"_models.{other}")] == []
