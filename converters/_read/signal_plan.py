"""A signal plan for a graph that is already imported."""

from dataclasses import dataclass
from pathlib import Path

import networkx as nx

from sumo_stochnode._graph.arguments import nearest
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes, FilePath
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.programs import read_offset, read_program
from sumo_stochnode.converters._xml import Element, read_elements

_WAY_OUT = "Name the file among the scenario's additional files instead"


@dataclass(frozen=True)
class PlanFile:
    """The programs of a file. Applying them needs no file, so a plan can travel to another machine."""

    file: str
    programs: dict[str, Attributes]
    warnings: list[str]

    def __call__(self, graph: nx.DiGraph) -> nx.DiGraph:
        edited = graph.copy()
        edited.graph["signals"] = graph.graph["signals"] | self.programs
        edited.graph["warnings"] = [*(graph.graph.get("warnings") or ()), *self.warnings]
        if origin := graph.graph.get("sumo"):
            files = {key: [*(origin.get(key) or ()), self.file] for key in ("additional", "inputs")}
            edited.graph["sumo"] = origin | files
        return edited


def read_plan(graph: nx.DiGraph, path: FilePath) -> PlanFile:
    """Read the `tlLogic` elements of an additional file, and check them against the graph's signals."""
    present, omissions = graph.graph.get("signals") or {}, Omissions()
    programs: dict[str, Attributes] = {}
    elements = read_elements(path)
    next(elements)
    for element in elements:
        if element.tag != "tlLogic":
            raise element.error(f"is no signal program, and a plan may hold nothing else. {_WAY_OUT}")
        signal = element.text("id")
        if signal not in present:
            hint = f'. The nearest is "{nearest(signal, present)}"' if present else ""
            raise element.error(f"is for a signal that the scenario does not run{hint}")
        running = programs.get(signal, present[signal])
        programs[signal] = _program(element, running, graph.graph.get("begin") or 0, omissions)
    if not programs:
        raise InputError(f"{path}: the file has no tlLogic element.")
    return PlanFile(str(Path(path).resolve()), programs, omissions.sentences())


def _program(logic: Element, running: Attributes, begin: float, omissions: Omissions) -> Attributes:
    if running.get("switches"):
        raise logic.error(f"is for a signal whose programs a WAUT switches. {_WAY_OUT}")
    is_running = logic.attributes.get("programID") == running.get("program")
    if not logic.all("phase"):
        if not is_running:
            raise logic.error(
                f"has no phases, and is not the running program, whose offset it could set. {_WAY_OUT}"
            )
        return running | {"offset": read_offset(logic, begin)}
    if is_running:
        raise logic.error("has the programID of the running program, which SUMO refuses. Give it another")
    program = read_program(logic, read_offset(logic, begin), begin, omissions)
    given, needed = (len(each["phases"][0]["state"]) for each in (program, running))
    if given < needed:
        raise logic.error(f"has states of {given} letters, but the running program's have {needed}")
    return program
