"""A signal plan as an additional file that `sumo -a` loads."""

from collections.abc import Hashable
from pathlib import Path

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import check_writable, replacing
from sumo_stochnode._support.types import Attributes, FilePath
from sumo_stochnode._support.wording import xml_safe
from sumo_stochnode.converters._sumo.runner import Scenario
from sumo_stochnode.converters._write.nodes import Node, dump, node

_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://sumo.dlr.de/xsd/additional_file.xsd",
}


def write_programs(programs: dict[Hashable, Attributes], path: FilePath, inputs: list[str]) -> None:
    """Write fixed-time programs, unless the path is one of the scenario's `inputs`."""
    check_plan_path(path, inputs)
    logics = [_logic(signal, program) for signal, program in programs.items()]
    with replacing(path, inputs=inputs) as scratch:
        dump(node("additional", _SCHEMA, logics), scratch)


def check_plan_path(path: FilePath, inputs: list[str]) -> None:
    if "," in Path(path).name:
        raise InputError(f"{path}: SUMO cannot load a file with a comma in its name. Choose another.")
    check_writable(path, inputs=inputs)


def with_plan(scenario: Scenario, path: FilePath) -> Scenario:
    return scenario._replace(additional=(*scenario.additional, str(Path(path).absolute())))


def _logic(signal: Hashable, program: Attributes) -> Node:
    head = {"id": xml_safe(str(signal)), "type": "static", "programID": program["program"]}
    return node("tlLogic", head | {"offset": program["offset"]}, map(_phase, program["phases"]))


def _phase(phase: Attributes) -> Node:
    """A fixed-time signal ignores minDur and maxDur. They stay, so that a later optimisation knows them."""
    limits = {"minDur": phase.get("min_duration"), "maxDur": phase.get("max_duration")}
    return node("phase", {"duration": phase["duration"], "state": phase["state"], **limits})
