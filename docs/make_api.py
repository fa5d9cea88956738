"""Write docs/api.md from the docstrings of the public names: python -m docs.make_api."""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, get_args, get_origin

import sumo_stochnode as sn
from sumo_stochnode._compare.scores import Scores

PAGE = Path(__file__).with_name("api.md")
HEAD = """# API reference

Every public function and class, from its docstring. [The Python interface](python.md) shows them at work.
`python -m docs.make_api` writes this page."""
_PROPERTIES = (property, cached_property)


def functions() -> dict[str, Callable[..., Any]]:
    """The functions of the package and of its public modules, by the names that a user writes."""
    found = {name: getattr(sn, name) for name in sn.__all__}
    for name, module in list(found.items()):
        if inspect.ismodule(module):
            found |= {f"{name}.{each}": getattr(module, each) for each in module.__all__}
    return {f"sn.{name}": value for name, value in found.items() if inspect.isfunction(value)}


def classes() -> list[type]:
    """The exported classes, and those that reach a user as results or as their parts."""
    found = [value for name in sn.__all__ if inspect.isclass(value := getattr(sn, name))]
    waiting = [*found, *(each.__annotations__.get("return") for each in functions().values())]
    waiting.append(Scores)  # `Comparison.scores` has no annotation to follow
    for hint in waiting:
        waiting += get_args(hint)
        if inspect.isclass(hint) and hint.__module__.startswith(sn.__name__):
            if hint not in found:
                found.append(hint)
            parts = [each for name, each in inspect.get_annotations(hint).items() if name[0] != "_"]
            parts += [_getter(each).__annotations__.get("return") for each in members(hint).values()]
            waiting += [each for each in parts if each not in waiting]
    return sorted(found, key=lambda each: (issubclass(each, Exception), each.__name__))


def members(owner: type) -> dict[str, Any]:
    """The public methods and properties that a class itself defines."""
    return {
        name: member
        for name, member in vars(owner).items()
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, _PROPERTIES))
    }


def split_docstring(function: Any) -> tuple[str, dict[str, str], str]:
    """The text before `Args:`, what that section says of each parameter, and the text after it."""
    before, _, rest = (inspect.getdoc(function) or "").partition("\nArgs:\n")
    section, *after = re.split(r"\n(?=\S)", rest, maxsplit=1)
    entries = re.findall(r"^    \**(\w+): (.*(?:\n     .*)*)", section, re.MULTILINE)
    return before.strip(), {name: " ".join(text.split()) for name, text in entries}, "".join(after).strip()


def parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    return [each for each in inspect.signature(function).parameters.values() if each.name != "self"]


def _getter(member: Any) -> Any:
    return getattr(member, "fget", None) or getattr(member, "func", member)


def _type_name(hint: Any) -> str:
    """A short name that is the same with any release of NumPy."""
    if get_origin(hint) is tuple:
        return f"tuple[{', '.join(map(_type_name, get_args(hint)))}]"
    name = re.sub(r"(\w+\.)+|'", "", inspect.formatannotation(hint))
    return "ndarray" if name.lower().startswith("ndarray") else name


def _function(name: str, function: Callable[..., Any], level: str) -> Iterator[str]:
    before, described, after = split_docstring(function)
    call = inspect.Signature([each.replace(annotation=each.empty) for each in parameters(function)])
    returned = function.__annotations__.get("return")
    yield f"{level} {name}"
    yield f"`{name}{call}`" + (f" → `{_type_name(returned)}`" if returned else "")
    yield before
    yield "\n".join(f"- `{parameter}`: {text}" for parameter, text in described.items())
    yield re.sub(r"\n +", " ", after)


def _attributes(owner: type) -> dict[str, str]:
    """Each public field, attribute and property, with its comment or docstring."""
    source = inspect.getsource(owner)
    fields = re.findall(
        r"^(?:    ([a-z]\w*): |        self\.([a-z]\w*)(?:: .*)? = ).*?(?:  # (.*))?$", source, re.M
    )
    return {field or attribute: comment for field, attribute, comment in fields} | {
        name: " ".join((inspect.getdoc(member) or "").split())
        for name, member in members(owner).items()
        if isinstance(member, _PROPERTIES)
    }


def _class(owner: type) -> Iterator[str]:
    bases = [base.__name__ for base in owner.__bases__ if base is not object]
    yield f"### {'sn.' * (owner.__name__ in sn.__all__)}{owner.__name__}"
    yield inspect.getdoc(owner) or ""
    yield "Extends " + " and ".join(f"`{base}`" for base in bases) + "." if bases else ""
    yield "\n".join(f"- `{name}`" + (text and f": {text}") for name, text in _attributes(owner).items())
    for name, member in members(owner).items():
        if inspect.isfunction(member):
            yield from _function(f"{owner.__name__}.{name}", member, "####")


def page() -> str:
    parts = [HEAD, "## Functions"]
    for name, function in functions().items():
        parts += _function(name, function, "###")
    parts += [
        "## Classes",
        "The functions make these objects. Only the names that start with `sn.` can be imported.",
    ]
    for owner in classes():
        parts += _class(owner)
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
