"""A program written against release e8b6a24 keeps working. The surface may grow, and nothing else."""

import json
from pathlib import Path

import pytest
from project.released.surface import describe

RELEASED = json.loads((Path(__file__).parent / "released" / "surface.json").read_text())
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(scope="module")
def present():
    return describe()


def breaks_of_signature(old, new):
    """The parameters through which a call that was valid now fails, or means something else."""
    for place, (name, (kind, default)) in enumerate(old.items()):
        if name not in new:
            yield name
            continue
        moved = kind in POSITIONAL and list(new).index(name) != place
        narrowed = new[name][0] not in (kind, "POSITIONAL_OR_KEYWORD")
        if moved or narrowed or default not in (None, new[name][1]):
            yield name
    for name, (kind, default) in new.items():
        if name not in old and default is None and not kind.startswith("VAR"):
            yield name


def test_names_bases_columns_and_files_remain_in_their_order(present):
    for part in ("names", "bases", "tables", "files"):
        for key, old in RELEASED[part].items():
            assert [name for name in present[part][key] if name in old] == old, key


def test_tuples_unpack_as_they_did(present):
    assert {name: present["tuples"].get(name) for name in RELEASED["tuples"]} == RELEASED["tuples"]


def test_calls_mean_what_they_did(present):
    for name, old in RELEASED["functions"].items():
        assert list(breaks_of_signature(old, present["functions"][name])) == [], name


def test_flags_take_what_they_did(present):
    for flag, old in RELEASED["flags"].items():
        new = present["flags"][flag]
        assert (new["nargs"], new["default"]) == (old["nargs"], old["default"]), flag
        assert not new["choices"] or set(new["choices"]) >= set(old["choices"]) != set(), flag
    commands = {flag.split()[0] for flag in RELEASED["flags"]}
    for flag, new in present["flags"].items():
        if new["required"] and flag.split()[0] in commands:
            assert RELEASED["flags"][flag]["required"], flag


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ({"a": [POSITIONAL[1], None], "b": [POSITIONAL[1], "1"], "c": ["KEYWORD_ONLY", "2"]}, []),
        ({"a": [POSITIONAL[1], None], "b": [POSITIONAL[1], "1"], "c": ["KEYWORD_ONLY", None]}, ["c"]),
        ({"a": [POSITIONAL[1], None], "c": [POSITIONAL[1], "2"], "b": [POSITIONAL[1], "1"]}, ["b"]),
        ({"a": [POSITIONAL[1], None], "b": ["KEYWORD_ONLY", "1"]}, ["b"]),
        ({"a": [POSITIONAL[1], None], "b": [POSITIONAL[1], "2"]}, ["b"]),
        ({"a": [POSITIONAL[1], None]}, ["b"]),
    ],
)
def test_a_break_is_noticed(new, broken):
    assert list(breaks_of_signature({"a": [POSITIONAL[1], None], "b": [POSITIONAL[1], "1"]}, new)) == broken
