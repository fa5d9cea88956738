"""Describes the public surface of whichever release is installed, by using it as a user would.

surface.json is what this script prints under release e8b6a24. Tests compare it with today's.
"""

import argparse
import contextlib
import csv
import inspect
import io
import json
import tempfile
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import sumo_stochnode as sn
from sumo_stochnode._cli import build_parser, main
from sumo_stochnode._demo import CONFIG

END = 300
RUNS = {
    "run": "--lanes --report --xlsx",
    "compare": "--seeds 2 --workers 1",
    "screen": "--scales 0.9 --verify 1 --seeds 2 --workers 1 --xlsx",
}


def parameters(function):
    """Each parameter's kind and default, in order."""
    return {
        name: [each.kind.name, None if each.default is each.empty else repr(each.default)]
        for name, each in inspect.signature(function).parameters.items()
    }


def returned_objects(graph):
    """One object of each kind that the public functions hand out."""
    result = sn.solve(graph)
    comparison = sn.compare(graph, seeds=2, workers=1)
    plan = sn.optimize(graph, ["F"], verify=2, workers=1)
    return {
        "result": result,
        "result.totals": result.totals,
        "simulated": sn.simulate(graph, replications=2),
        "comparison": comparison,
        "comparison.scores": comparison.scores,
        "plan": plan,
        "plan.verification": plan.verification,
        "reserve": sn.reserve_capacity(graph, 0.01),
        "graph_error": sn.GraphError(["a fault"]),
    }


def python_surface():
    graph = sn.read_sumo(CONFIG, end=END)
    objects = returned_objects(graph)
    objects |= {"sn": sn} | {name: import_module(f"sumo_stochnode.{name}") for name in ("edits", "plots")}
    names, functions, bases, tuples = {}, {}, {}, {}
    for owner, value in objects.items():
        inherited = {*dir(tuple), *dir(Exception)}
        names[owner] = sorted(getattr(value, "__all__", {n for n in dir(value) if n[0] != "_"} - inherited))
        if isinstance(value, tuple):
            tuples[owner] = list(value._fields)
        for name in names[owner]:
            member = getattr(value, name)
            if inspect.isclass(member):
                bases[name] = [base.__name__ for base in member.__mro__[1:]]
            elif inspect.isroutine(member):
                functions[f"{owner}.{name}"] = parameters(member)
    tables = {
        "result.edges": objects["result"].edges(),
        "result.lanes": objects["result"].lanes(),
        "result.movements": objects["result"].movements(),
        "simulated.confidence": objects["simulated"].confidence(),
        "comparison.edges": objects["comparison"].edges(),
        "comparison.disagreements": objects["comparison"].disagreements(),
        "sn.screen": sn.screen(graph, scales=[0.9], workers=1),
    }
    columns = {name: list(table.columns) for name, table in tables.items()}
    return {"names": names, "functions": functions, "bases": bases, "tuples": tuples, "tables": columns}


def flags():
    """For each command and flag, what it takes."""
    parser = build_parser()
    [commands] = (each.choices for each in parser._actions if isinstance(each, argparse._SubParsersAction))
    return {
        f"{name} {flag}": {
            "nargs": action.nargs,
            "default": str(action.default),
            "required": action.required,
            "choices": list(action.choices or ()),
        }
        for name, command in {"stochnode": parser, **commands}.items()
        for action in command._actions
        for flag in action.option_strings
    }


def fields_of(path):
    """A CSV file's columns, or an XML file's tags and attributes."""
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    if path.suffix == ".xml":
        return sorted({f"{each.tag} {key}" for each in ElementTree.parse(path).iter() for key in each.attrib})
    return []


def output_files():
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        for name, options in RUNS.items():
            arguments = [name, "-c", str(CONFIG), "-e", str(END), "-o", f"{folder}/{name}", *options.split()]
            assert main(arguments) == 0, arguments
        return {
            f"{path.parent.name}/{path.name}": fields_of(path) for path in sorted(Path(folder).glob("*/*"))
        }


def describe():
    return python_surface() | {"flags": flags(), "files": output_files()}


if __name__ == "__main__":
    parts = [
        f'"{part}": {{\n'
        + ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in table.items())
        + "\n}"
        for part, table in describe().items()
    ]
    print("{" + ",\n".join(parts) + "}")
