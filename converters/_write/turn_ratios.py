"""The graph's turning fractions as an edgeRelation file, which jtrrouter and `read_sumo` read."""

from collections.abc import Iterator
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profiles import peak, steps, values_at
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._read.turns import EXITING

_NEGLIGIBLE = 1e-9


def write_turn_ratios(graph: nx.DiGraph, path: FilePath) -> None:
    """Write the movements' fractions in jtrrouter's format, with an interval for each time they change.

    Links on which all traffic ends are listed as sinks. Where only a part ends, the attribute `exiting`
    holds it: `read_sumo` honours that, while jtrrouter sends this part on with the rest.

    Args:
        graph: The scenario whose fractions are written.
        path: The XML file to write.
    """
    validate(graph)
    with (
        replacing(path, inputs=scenario_inputs(graph.graph)) as scratch,
        scratch.open("w", encoding="utf-8") as file,
    ):
        file.writelines(f"{line}\n" for line in _lines(graph))


def _lines(graph: nx.DiGraph) -> Iterator[str]:
    begin, end = graph.graph.get("begin") or 0, graph.graph["end"]
    used = {
        (source, target): share
        for source, target, share in graph.edges(data="fraction")
        if share and peak(share)
    }
    changes = {
        time for share in used.values() for time in steps(share, begin)[0].tolist() if begin < time < end
    }
    times = sorted({begin, end, *changes})
    shares = {turn: values_at(share, np.array(times[:-1]), hold_first=True) for turn, share in used.items()}
    exiting = {source: np.ones(len(times) - 1) for source, _ in used}
    for (source, _), values in shares.items():
        exiting[source] -= values

    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield "<data>"
    for index, (start, stop) in enumerate(pairwise(times)):
        yield f'    <interval id="turns" begin="{start:.12g}" end="{stop:.12g}">'
        for (source, target), values in shares.items():
            rest = (
                f' {EXITING}="{exiting[source][index]:.9g}"' if exiting[source][index] > _NEGLIGIBLE else ""
            )
            ends = f"from={quoteattr(str(source))} to={quoteattr(str(target))}"
            yield f'        <edgeRelation {ends} probability="{values[index]:.9g}"{rest}/>'
        yield "    </interval>"
    loaded = {target for _, target in used} | {link for link, demand in graph.nodes(data="demand") if demand}
    if sinks := [str(link) for link in graph if link in loaded and link not in exiting]:
        yield f"    <sink edges={quoteattr(' '.join(sinks))}/>"
    yield "</data>"
