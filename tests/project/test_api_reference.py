"""Every public function documents its parameters, and docs/api.md says what the docstrings say."""

import inspect

import pytest

from docs import make_api

CALLABLES = make_api.functions() | {
    f"{owner.__name__}.{name}": member
    for owner in make_api.classes()
    for name, member in make_api.members(owner).items()
    if inspect.isfunction(member)
}


@pytest.mark.parametrize("name", CALLABLES)
def test_docstring_lists_each_parameter(name):
    summary, described, _ = make_api.split_docstring(CALLABLES[name])
    assert summary
    assert list(described) == [each.name for each in make_api.parameters(CALLABLES[name])]


def test_classes_that_are_only_returned_are_found():
    assert {"Plan.verification", "Result.totals", "SimulatedResult.confidence"} <= {
        f"{owner.__name__}.{name}"
        for owner in make_api.classes()
        for name in (*dir(owner), *inspect.get_annotations(owner))
    }
    assert {"Totals", "Verification"} <= {owner.__name__ for owner in make_api.classes()}


def test_page_is_current():
    assert make_api.PAGE.read_text(encoding="utf-8") == make_api.page(), "Run: python -m docs.make_api"
