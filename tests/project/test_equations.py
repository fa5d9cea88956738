"""The manual's equations and the model's constants can be traced."""

import ast
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = dict.fromkeys(("model", "controllers", "events"), "_models.slotted") | {"driving": "_driving"}
ORIGIN = re.compile("Derived|Fitted|Chosen|Numerical|SUMO's|paper's")
MODEL_FOLDERS = ("_models/slotted", "_driving", "_routing", "_assignment")
PLAIN_NUMBERS = {0, 0.5, 1, 2, 3, 4}


def sources(*folders):
    return [path for folder in folders for path in sorted((ROOT / "sumo_stochnode" / folder).rglob("*.py"))]


@pytest.mark.parametrize(("page", "package"), PAGES.items())
def test_each_equation_names_a_function_that_exists(page, package):
    rows = re.findall(
        r"(?m)^\| ([A-Z]?\d+) \| `([\w.]+)\.(\w+)`", (ROOT / f"docs/{page}.md").read_text("utf-8")
    )
    assert len(rows) >= 8 and len({number for number, *_ in rows}) == len(rows)
    for _, module, function in rows:
        assert callable(getattr(importlib.import_module(f"sumo_stochnode.{package}.{module}"), function))


def test_each_constant_says_where_it_comes_from():
    unmarked = []
    for path in sources(*MODEL_FOLDERS):
        text = path.read_text("utf-8")
        lines = text.split("\n")
        for node in ast.parse(text).body:
            is_number = isinstance(node, ast.Assign) and isinstance(node.value, (ast.Constant, ast.Tuple))
            if is_number and any(
                type(getattr(part, "value", None)) is float for part in ast.walk(node.value)
            ):
                paragraph = "\n".join(lines[: node.lineno - 1]).rpartition("\n\n")[2].split("\n")
                headings = [line for line in paragraph if line.startswith("#") and lines[node.lineno - 2]]
                if not ORIGIN.search(" ".join(headings + lines[node.lineno - 1 : node.end_lineno])):
                    unmarked.append(f"{path.relative_to(ROOT)}:{node.lineno}")
    assert not unmarked


def test_no_kernel_holds_an_unnamed_number():
    unnamed = [
        f"{path.name}:{node.lineno}"
        for path in sources("_models/slotted/kernels")
        for function in ast.parse(path.read_text("utf-8")).body
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Constant)
        and type(node.value) in (int, float)
        and node.value not in PLAIN_NUMBERS
    ]
    assert not unnamed
